/** The code that reads vectors and fills builders. */
import { exactAt, layoutOf, Utf8, valueAt, type DataType } from '@firesteel/columnar';
import type { Emitter } from './emitter';
import { anyOf, fillerFor, NEVER, type Operand } from './operand';

type Part = 'nulls' | 'values' | 'wide' | 'codes' | 'bytes' | 'offsets';

/** Something that holds a column in a vector's layout, as generated code reaches it. */
export interface Storage {
  readonly type: DataType;
  /** The source of the vector or builder itself. */
  whole(): string;
  part(name: Part): string;
}

/** A vector that stays the same for a batch. Its arrays are looked up before the loop. */
export function vectorStorage(code: Emitter, type: DataType, source: string): Storage {
  const names = new Map<string, string>();
  function hoisted(hint: string, expression: string): string {
    if (!names.has(hint)) names.set(hint, code.hoist(hint, expression));
    return names.get(hint)!;
  }
  return {
    type,
    whole: () => hoisted('vector', source),
    part(name) {
      const isEntries = name === 'bytes' || name === 'offsets';
      return hoisted(name, `${source}${isEntries ? '.entries' : ''}.${name}`);
    },
  };
}

/** A builder of a flat type, whose arrays are replaced as it grows. */
export function builderStorage(type: DataType, builder: string): Storage {
  return {
    type,
    whole: () => builder,
    part: (name) => (name === 'codes' ? 'null' : `${builder}.${name}`),
  };
}

/** One row of a stored column. */
export interface Cell {
  readonly storage: Storage;
  readonly row: string;
  /** The row may be `NO_ROW`, as on the unmatched side of an outer join. */
  readonly isOptional?: boolean;
}

export function isNullCell({ storage, row, isOptional }: Cell): string {
  // V8 compiles only the branches that have run, so this is nearly free for a column with no nulls.
  const nulls = storage.part('nulls');
  return anyOf([
    isOptional ? `${row} < 0` : NEVER,
    `(${nulls} !== null && ${nulls}[${row}] !== 0)`,
  ]);
}

/** The source of a string cell's entry number. */
export function entryOf({ storage, row }: Cell): string {
  const codes = storage.part('codes');
  return codes === 'null' ? row : `(${codes} === null ? ${row} : ${codes}[${row}])`;
}

export function readCell(code: Emitter, cell: Cell): Operand {
  const { type } = cell.storage;
  const isNull = code.define('isNull', isNullCell(cell));
  if (type.kind !== 'string') {
    const read = cellValue(code, cell);
    const value = code.define(
      'cell',
      cell.isOptional ? `${isNull} ? ${fillerFor(type)} : ${read}` : read,
    );
    return { type, value, isNull };
  }
  const span = code.constant('span', new Utf8());
  const offsets = cell.storage.part('offsets');
  code.block(`if (!${isNull})`, () => {
    const entry = code.define('entry', entryOf(cell));
    code.line(`${span}.bytes = ${cell.storage.part('bytes')};`);
    code.line(`${span}.start = ${offsets}[${entry}];`);
    code.line(`${span}.end = ${offsets}[${entry} + 1];`);
  });
  return { type, value: span, isNull, isUtf8: true };
}

function cellValue(code: Emitter, { storage, row }: Cell): string {
  switch (layoutOf(storage.type)) {
    case 'boolean':
      return `${storage.part('values')}[${row}] !== 0`;
    case 'int':
    case 'double':
      return `${storage.part('values')}[${row}]`;
    case 'exact': {
      const exact = code.call(exactAt, storage.whole(), row);
      return `(${storage.part('wide')} === null ? ${storage.part('values')}[${row}] : ${exact})`;
    }
    default:
      return code.call(valueAt, storage.whole(), row);
  }
}

export function appendTo(code: Emitter, builder: string, { value, isNull, isUtf8 }: Operand): void {
  const append = `${builder}.${isUtf8 ? 'appendUtf8' : 'append'}(${value});`;
  if (isNull === NEVER) return code.line(append);
  code.line(`if (${isNull}) ${builder}.appendNull();`);
  code.line(`else ${append}`);
}
