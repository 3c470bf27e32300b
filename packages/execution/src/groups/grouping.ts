/** Emits the search for the current row's group. */
import { layoutOf } from '@firesteel/columnar';
import type { Expression } from '@firesteel/planner';
import type { Emitter } from '../codegen/emitter';
import { emitHash } from '../codegen/keys';
import { anyOf, type Operand } from '../codegen/operand';
import type { Scope, StoredColumn } from '../codegen/scope';
import { entryOf, isNullCell } from '../codegen/vectors';
import { NO_SLOT } from './group-table';
import { isOneInteger } from './groups';
import { keyAccess, storedString, type KeyAccess } from './key-access';

/** `groups` is the source of a `Groups`. Returns the variable that holds the group's number. */
export function emitGroup(scope: Scope, keys: readonly Expression[], groups: string): string {
  const { code } = scope;
  const group = code.variable('group', '-1');
  const read = (): KeyAccess[] =>
    keys.map((key, i) => keyAccess(scope, key, `${groups}.keys[${i}]`));
  const search = (accesses: readonly KeyAccess[], isPlaced = 'false'): void =>
    emitSearch(code, accesses, { groups, group, isPlaced });

  const columns = keys.map((key) => storedString(scope, key));
  if (columns.every((column) => column !== undefined)) {
    emitByEntries(code, columns, groups, group, () => search(read()));
  } else if (isOneInteger(keys.map((key) => key.type))) {
    const [access] = read();
    emitByInteger(code, access.hashed, groups, group, (isPlaced) => search([access], isPlaced));
  } else {
    search(read());
  }
  return group;
}

function emitByInteger(
  code: Emitter,
  { type, value, isNull }: Operand,
  groups: string,
  group: string,
  search: (isPlaced: string) => void,
): void {
  const integers = code.hoist('integers', `${groups}.byInteger`);
  const isWide = layoutOf(type) === 'exact' ? `typeof ${value} !== 'number'` : 'false';
  const isPlaced = code.variable(
    'isPlaced',
    `${integers}.isInUse && !${anyOf([isNull, `(${isWide})`])}`,
  );
  code.block(`if (${isPlaced})`, () => {
    const place = code.define('place', `${value} - ${integers}.min`);
    const places = code.define('places', `${integers}.places`);
    code.line(
      `if (${place} >= 0 && ${place} < ${places}.length) ${group} = ${places}[${place} | 0] - 1;`,
    );
    code.line(`else ${isPlaced} = ${integers}.reach(${value});`);
  });
  code.block(`if (${group} < 0)`, () => {
    search(isPlaced);
    code.line(
      `if (${isPlaced}) ${integers}.places[(${value} - ${integers}.min) | 0] = ${group} + 1;`,
    );
  });
}

function emitByEntries(
  code: Emitter,
  columns: readonly StoredColumn[],
  groups: string,
  group: string,
  search: () => void,
): void {
  const vectors = columns.map((column) => column.storage.whole());
  const known = code.hoist('known', `${groups}.byEntries.of([${vectors.join(', ')}])`);
  const combination = code.variable('combination', '-1');
  code.block(`if (${known} !== null && !${anyOf(columns.map(isNullCell))})`, () => {
    code.line(`${combination} = ${entryOf(columns[0])};`);
    for (const column of columns.slice(1)) {
      const count = code.hoist('entryCount', `${column.storage.part('offsets')}.length - 1`);
      code.line(`${combination} = ${combination} * ${count} + ${entryOf(column)};`);
    }
    code.line(`${group} = ${known}[${combination}] - 1;`);
  });
  code.block(`if (${group} < 0)`, () => {
    search();
    code.line(`if (${combination} >= 0) ${known}[${combination}] = ${group} + 1;`);
  });
}

interface Search {
  readonly groups: string;
  readonly group: string;
  /** The source of a test that the group is known to be new, and needs no slot. */
  readonly isPlaced: string;
}

function emitSearch(
  code: Emitter,
  keys: readonly KeyAccess[],
  { groups, group, isPlaced }: Search,
): void {
  const hash = emitHash(
    code,
    keys.map((key) => key.hashed),
  );
  const table = code.hoist('table', `${groups}.table`);
  const at = code.variable('at', String(NO_SLOT));
  code.block(`if (${code.hoist('merges', `${groups}.merges`)} && !${isPlaced})`, () => {
    const slots = code.define('slots', `${table}.slots`);
    const advance = `${at} = (${at} + 2) & (${slots}.length - 1)`;
    code.block(`for (${at} = (${hash} >>> ${table}.shift) << 1; ; ${advance})`, () => {
      code.line(`${group} = ${slots}[${at} + 1] - 1;`);
      code.line(`if (${group} < 0) break;`);
      code.line(`if (${slots}[${at}] !== ${hash}) continue;`);
      for (const key of keys) key.emitTest(group);
      code.line('break;');
    });
  });
  code.block(`if (${group} < 0)`, () => {
    for (const key of keys) key.emitAppend();
    code.line(`${group} = ${table}.add(${at}, ${hash});`);
  });
}
