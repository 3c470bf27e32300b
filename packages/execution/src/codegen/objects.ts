/** Makes rows as plain objects. Only a store that always has the same key is fast, so each gets its own. */
import { programFor } from './programs';

type Row = Record<string, unknown>;

/** Rows of other keys must have other source, or they would share V8's type feedback. */
function hashOf(keys: readonly string[]): number {
  let hash = 0;
  for (const character of keys.join()) hash = (Math.imul(hash, 31) + character.charCodeAt(0)) | 0;
  return hash >>> 0;
}

/** Makes the function that turns columns of values into `count` fresh objects with these keys. */
export function objectMaker(
  keys: readonly string[],
): (columns: readonly ArrayLike<unknown>[], count: number) => Row[] {
  const { loop } = programFor(
    [
      `function makeRows${hashOf(keys)}(keys, columns, count) {`,
      ...keys.map((_, i) => `  const key${i} = keys[${i}], column${i} = columns[${i}];`),
      '  const rows = new Array(count);',
      '  for (let row = 0; row < count; row++) {',
      `    rows[row] = { ${keys.map((_, i) => `[key${i}]: column${i}[row]`).join(', ')} };`,
      '  }',
      '  return rows;',
      '}',
    ].join('\n'),
  );
  // Keys that have been property names are interned, which V8's caches need.
  const interned = keys.map((key) => Object.keys({ [key]: null })[0]);
  return (columns, count) => loop(interned, columns, count) as Row[];
}
