/** Emits the search for the current row's group. */
import type { DataType } from '@firesteel/columnar';
import type { Expression } from '@firesteel/planner';
import type { Emitter } from '../codegen/emitter';
import { emitExpression } from '../codegen/expressions';
import { asKey, emitHash, sameKey } from '../codegen/keys';
import { anyOf, boxed, boxedOperand, type Operand } from '../codegen/operand';
import { isStored, type Scope, type StoredColumn } from '../codegen/scope';
import { appendTo, builderStorage, entryOf, isNullCell, readCell } from '../codegen/vectors';
import { isFlatKey } from './groups';

/** How the loop reaches one key of every group. */
interface KeyAccess {
  emitRead(group: string): Operand;
  emitAppend(key: Operand): void;
}

function keyAccess(code: Emitter, type: DataType, store: string): KeyAccess {
  const name = code.hoist('keys', store);
  if (isFlatKey(type)) {
    return {
      emitRead: (row) => readCell(code, { storage: builderStorage(type, name), row }),
      emitAppend: (key) => appendTo(code, name, key),
    };
  }
  return {
    emitRead: (group) => boxedOperand(type, code.define('key', `${name}[${group}]`)),
    emitAppend: (key) => code.line(`${name}.push(${boxed(code, key)});`),
  };
}

/** `groups` is the source of a `Groups`. Returns the variable that holds the group's number. */
export function emitGroup(scope: Scope, keys: readonly Expression[], groups: string): string {
  const { code } = scope;
  const slots = keys.map(
    (key) => key.kind === 'column' && key.type.kind === 'string' && scope.slot(key),
  );
  const group = code.variable('group', '-1');
  const search = (): void => emitSearch(scope, keys, groups, group);
  if (slots.every((slot): slot is StoredColumn => slot !== false && isStored(slot))) {
    emitByEntries(code, slots, groups, group, search);
  } else {
    search();
  }
  return group;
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

function emitSearch(
  scope: Scope,
  expressions: readonly Expression[],
  groups: string,
  group: string,
): void {
  const { code } = scope;
  const keys = expressions.map((key) => asKey(code, emitExpression(scope, key)));
  const hash = emitHash(code, keys);
  const table = code.hoist('table', `${groups}.table`);
  const stores = keys.map(({ type }, i) => keyAccess(code, type, `${groups}.keys[${i}]`));
  const slots = code.define('slots', `${table}.slots`);
  const at = code.name('at');
  const advance = `${at} = (${at} + 2) & (${slots}.length - 1)`;
  code.block(`for (let ${at} = (${hash} >>> ${table}.shift) << 1; ; ${advance})`, () => {
    code.line(`${group} = ${slots}[${at} + 1] - 1;`);
    code.block(`if (${group} < 0)`, () => {
      stores.forEach((store, i) => store.emitAppend(keys[i]));
      code.line(`${group} = ${table}.add(${at}, ${hash});`);
      code.line('break;');
    });
    code.line(`if (${slots}[${at}] !== ${hash}) continue;`);
    stores.forEach((store, i) => {
      code.line(`if (!${sameKey(code, keys[i], store.emitRead(group))}) continue;`);
    });
    code.line('break;');
  });
}
