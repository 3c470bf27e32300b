import { LLkLookaheadStrategy, type ILookaheadStrategy } from 'chevrotain';

type Table = (this: unknown, ...args: never[]) => unknown;

/** Calls the table that `build` gives, which is built at the first call. */
function onFirstUse<T extends Table>(build: () => T): T {
  let table: T | undefined;
  return function (this: unknown, ...args: never[]) {
    return (table ??= build()).apply(this, args);
  } as T;
}

/**
 * Chevrotain's lookahead of one token, with each table built when a query first needs it. Building
 * them all takes most of the parser's start-up, and a query uses few.
 */
export function lazyTables(): ILookaheadStrategy {
  const eager = new LLkLookaheadStrategy({ maxLookahead: 1 });
  return {
    validate: () => [],
    buildLookaheadForAlternation: (options) =>
      onFirstUse(() => eager.buildLookaheadForAlternation(options)),
    buildLookaheadForOptional: (options) =>
      onFirstUse(() => eager.buildLookaheadForOptional(options)),
  };
}
