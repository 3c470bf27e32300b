/** Emits the hashing, comparing and storing of one key of the current row. */
import type { Expression } from '@firesteel/planner';
import type { Emitter } from '../codegen/emitter';
import { emitExpression } from '../codegen/expressions';
import { asKey, hashBytes, sameKey } from '../codegen/keys';
import { boxed, boxedOperand, type Operand } from '../codegen/operand';
import { isStored, type Scope, type StoredColumn } from '../codegen/scope';
import { appendTo, builderStorage, entryOf, isNullCell, readCell } from '../codegen/vectors';
import { INT } from '@firesteel/columnar';
import { isFlatKey } from './groups';

export interface KeyAccess {
  /** What goes into the row's hash. */
  readonly hashed: Operand;
  /** Emits a `continue`, unless the group has this key. */
  emitTest(group: string): void;
  /** Gives a new group this key. */
  emitAppend(): void;
}

export function storedString(scope: Scope, key: Expression): StoredColumn | undefined {
  const slot = key.kind === 'column' && key.type.kind === 'string' && scope.slot(key);
  return slot && isStored(slot) ? slot : undefined;
}

/** `source` is that of the key's store among the groups. */
export function keyAccess(scope: Scope, expression: Expression, source: string): KeyAccess {
  const { code } = scope;
  const { type } = expression;
  const store = code.hoist('keys', source);
  const column = storedString(scope, expression);
  if (column) return stringAccess(code, store, storedText(code, store, column));
  const key = asKey(code, emitExpression(scope, expression));
  if (type.kind === 'string') {
    const span = ['bytes', 'start', 'end'].map((part) => `${key.value}.${part}`);
    return stringAccess(code, store, { isNull: key.isNull, span, notes: 'null', note: '0' });
  }
  const isFlat = isFlatKey(type);
  return {
    hashed: key,
    emitTest(row) {
      const own = isFlat
        ? readCell(code, { storage: builderStorage(type, store), row })
        : boxedOperand(type, code.define('key', `${store}[${row}]`));
      code.line(`if (!${sameKey(code, key, own)}) continue;`);
    },
    emitAppend: () =>
      isFlat ? appendTo(code, store, key) : code.line(`${store}.push(${boxed(code, key)});`),
  };
}

/** The sources for a string of the current row. */
interface Text {
  readonly isNull: string;
  /** Its bytes, start and end. */
  readonly span: readonly string[];
  /** The notes of `StringKeys`, which may be null, and where this string's begin. */
  readonly notes: string;
  readonly note: string;
}

function storedText(code: Emitter, store: string, column: StoredColumn): Text {
  const { storage, table } = column;
  const isNull = code.define('isNull', isNullCell(column));
  const entry = code.define('entry', `${isNull} ? 0 : ${entryOf(column)}`);
  const offsets = storage.part('offsets');
  return {
    isNull,
    span: [storage.part('bytes'), `${offsets}[${entry}]`, `${offsets}[${entry} + 1]`],
    notes: code.hoist('notes', `${store}.notesOn(${storage.whole()}, ${table !== undefined})`),
    note: `2 * ${entry}`,
  };
}

function stringAccess(code: Emitter, store: string, text: Text): KeyAccess {
  const { isNull, span, notes, note } = text;
  const hash = code.variable('textHash', '0');
  const known = code.variable('known', '-1');
  const ifNoted = (statement: string): void => {
    if (notes !== 'null') code.line(`if (${notes} !== null) ${statement}`);
  };
  code.block(`if (!${isNull})`, () => {
    ifNoted(`(${hash} = ${notes}[${note}]), (${known} = ${notes}[${note} + 1] - 1);`);
    code.block(`if (${hash} === 0)`, () => {
      code.line(`${hash} = ${code.call(hashBytes, 0, ...span)};`);
      ifNoted(`${notes}[${note}] = ${hash};`);
    });
  });

  const codes = code.hoist('codes', `${store}.codes`);
  return {
    hashed: { type: INT, value: hash, isNull },
    emitTest(row) {
      const isOwnNull = isNullCell({ storage: builderStorage(INT, codes), row });
      code.line(`if (${isNull} !== ${isOwnNull}) continue;`);
      const own = code.define('code', `${store}.isPlain ? ${row} : ${codes}.values[${row}]`);
      code.block(`if (!${isNull} && ${own} !== ${known})`, () => {
        code.line(`if (!${store}.matches(${own}, ${span.join(', ')})) continue;`);
        ifNoted(`${notes}[${note} + 1] = ${own} + 1;`);
      });
    },
    emitAppend() {
      code.block(`if (!${isNull} && ${known} < 0)`, () => {
        code.line(`${known} = ${store}.store(${span.join(', ')});`);
        ifNoted(`${notes}[${note} + 1] = ${known} + 1;`);
      });
      appendTo(code, codes, { type: INT, value: known, isNull });
    },
  };
}
