/** Emits the search for the current row's group. */
import {
  builderFor,
  layoutOf,
  vectorOf,
  type DataType,
  type Value,
  type Vector,
} from '@firesteel/columnar';
import type { Expression } from '@firesteel/planner';
import type { Emitter } from '../codegen/emitter';
import { emitExpression } from '../codegen/expressions';
import { asKey, emitHash, sameKey } from '../codegen/keys';
import { anyOf, boxed, boxedOperand, type Operand } from '../codegen/operand';
import { isStored, type Scope, type StoredColumn } from '../codegen/scope';
import { appendTo, builderStorage, entryOf, isNullCell, readCell } from '../codegen/vectors';
import { EntryGroups, type GroupTable } from './group-table';

/** Keeps one key of every group. */
export interface KeyStore {
  emitRead(group: string): Operand;
  emitAppend(key: Operand): void;
  finish(): Vector;
}

export function keyStore(code: Emitter, type: DataType): KeyStore {
  if (['boolean', 'int', 'double', 'exact', 'string'].includes(layoutOf(type))) {
    const builder = builderFor(type);
    const name = code.constant('keys', builder);
    return {
      emitRead: (row) => readCell(code, { storage: builderStorage(type, name), row }),
      emitAppend: (key) => appendTo(code, name, key),
      finish: () => builder.finish(),
    };
  }
  const values: Value[] = [];
  const name = code.constant('keys', values);
  return {
    emitRead: (group) => boxedOperand(type, code.define('key', `${name}[${group}]`)),
    emitAppend: (key) => code.line(`${name}.push(${boxed(code, key)});`),
    finish: () => withoutNegativeZeros(vectorOf(type, values)),
  };
}

/** Both zeros fall in one group, which shows as 0 whichever came first. `asKey` sees to flat keys. */
function withoutNegativeZeros(vector: Vector): Vector {
  if (vector.layout === 'double')
    return { ...vector, values: vector.values.map((value) => value + 0) };
  return 'children' in vector
    ? { ...vector, children: vector.children.map(withoutNegativeZeros) }
    : vector;
}

export interface Grouping {
  readonly keys: readonly Expression[];
  readonly stores: readonly KeyStore[];
  readonly table: GroupTable;
}

/** Returns the variable that holds the group's number. */
export function emitGroup(scope: Scope, grouping: Grouping): string {
  const { code } = scope;
  const slots = grouping.keys.map(
    (key) => key.kind === 'column' && key.type.kind === 'string' && scope.slot(key),
  );
  const group = code.variable('group', '-1');
  if (slots.every((slot): slot is StoredColumn => slot !== false && isStored(slot))) {
    emitByEntries(code, slots, group, () => emitSearch(scope, grouping, group));
  } else {
    emitSearch(scope, grouping, group);
  }
  return group;
}

function emitByEntries(
  code: Emitter,
  columns: readonly StoredColumn[],
  group: string,
  search: () => void,
): void {
  const vectors = columns.map((column) => column.storage.whole());
  const known = code.hoist(
    'known',
    `${code.constant('cache', new EntryGroups())}.of([${vectors.join(', ')}])`,
  );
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

function emitSearch(scope: Scope, grouping: Grouping, group: string): void {
  const { code } = scope;
  const keys = grouping.keys.map((key) => asKey(code, emitExpression(scope, key)));
  const hash = emitHash(code, keys);
  const table = code.constant('groups', grouping.table);
  const slots = code.define('slots', `${table}.slots`);
  const at = code.name('at');
  const advance = `${at} = (${at} + 2) & (${slots}.length - 1)`;
  code.block(`for (let ${at} = (${hash} >>> ${table}.shift) << 1; ; ${advance})`, () => {
    code.line(`${group} = ${slots}[${at} + 1] - 1;`);
    code.block(`if (${group} < 0)`, () => {
      grouping.stores.forEach((store, i) => store.emitAppend(keys[i]));
      code.line(`${group} = ${table}.add(${at}, ${hash});`);
      code.line('break;');
    });
    code.line(`if (${slots}[${at}] !== ${hash}) continue;`);
    grouping.stores.forEach((store, i) => {
      code.line(`if (!${sameKey(code, keys[i], store.emitRead(group))}) continue;`);
    });
    code.line('break;');
  });
}
