import { internalError } from '@firesteel/base';
import type * as Sql from '@firesteel/sql';

let load: (() => typeof Sql) | undefined;

/** The entry point says how to load the SQL parser, which is slow to start and often not needed. */
export function provideParser(loader: () => typeof Sql): void {
  load = loader;
}

export function parser(): typeof Sql {
  if (!load) throw internalError('The entry point did not provide the SQL parser.');
  return load();
}
