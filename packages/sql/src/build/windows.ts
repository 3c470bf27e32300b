import { didYouMean, SparkError, type SourcePosition } from '@firesteel/base';
import type { WindowNode } from '@firesteel/planner';

/** `OVER name`. The WINDOW clause comes later in the text, and then fills in `window`. */
export interface WindowReference {
  readonly name: string;
  readonly window: WindowNode;
}

export interface WindowDefinition {
  readonly name: string;
  /** A specification, or another window's name. */
  readonly window: WindowNode | string;
  readonly position: SourcePosition;
}

/** Fills in the references that `definitions` answer, and returns the others. */
export function bindWindows(
  references: WindowReference[],
  definitions: WindowDefinition[],
): WindowReference[] {
  const written = new Map<string, WindowNode | string>();
  for (const { name, window, position } of definitions) {
    if (written.has(name)) {
      const reason = `The window \`${name}\` is defined twice.`;
      throw new SparkError('INVALID_SQL_SYNTAX.REPETITIVE_WINDOW_DEFINITION', reason, { position });
    }
    written.set(name, window);
  }
  const windows = new Map(definitions.map((each) => [each.name, specificationOf(each, written)]));
  for (const { name, window } of references) Object.assign(window, windows.get(name));
  return references.filter(({ name }) => !windows.has(name));
}

function specificationOf(
  { window, position }: WindowDefinition,
  written: ReadonlyMap<string, WindowNode | string>,
): WindowNode {
  const target = typeof window === 'string' ? written.get(window) : window;
  if (typeof target === 'object') return target;
  throw new SparkError(
    'INVALID_SQL_SYNTAX.UNRESOLVED_WINDOW_REFERENCE',
    `This clause spells out no window \`${window}\`.${didYouMean(`${window}`, written.keys())}`,
    { position },
  );
}

export function missingWindow({ name, window }: WindowReference): SparkError {
  return new SparkError(
    'MISSING_WINDOW_SPECIFICATION',
    `There is no window \`${name}\`. Define it with WINDOW ${name} AS (...).`,
    { position: window.position },
  );
}
