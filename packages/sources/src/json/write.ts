/** Rows as JSON Lines. It writes what `to_json` does, to which it leaves the rarer values. */
import {
  encodeUtf8,
  structType,
  type BytesVector,
  type DataType,
  type Field,
  type FixedVector,
  type ListVector,
  type StructVector,
} from '@firesteel/columnar';
import { isDatetime, jsonFormatter } from '@firesteel/functions';
import type { FileEncoder, WriteSettings } from '../files/format';
import { lineEncoder } from '../files/line-writer';
import { withMicroseconds } from '../files/options';
import {
  byteSet,
  copyIfPlain,
  formattedCells,
  quickCells,
  type CellMaker,
} from '../files/writing/cells';

const [QUOTE, BACKSLASH, COMMA, OPEN_OBJECT, CLOSE_OBJECT, OPEN_ARRAY, CLOSE_ARRAY] =
  Buffer.from('"\\,{}[]');
const ESCAPED = byteSet([QUOTE, BACKSLASH, ...Array(0x20).keys()]);

function stringCells(otherwise: CellMaker): CellMaker {
  return (vector, sink) => {
    const { entries, codes } = vector as BytesVector;
    const [{ bytes, offsets }, slowly] = [entries, otherwise(vector, sink)];
    return (row) => {
      const entry = codes === null ? row : codes[row];
      sink.byte(QUOTE);
      if (copyIfPlain(bytes, offsets[entry], offsets[entry + 1], ESCAPED, sink))
        return sink.byte(QUOTE);
      sink.length--;
      slowly(row);
    };
  };
}

const booleanCells: CellMaker = (vector, sink) => {
  const { values } = vector as FixedVector;
  return (row) => sink.text(values[row] === 0 ? 'false' : 'true');
};

function orNull(maker: CellMaker): CellMaker {
  return (vector, sink) => {
    const [{ nulls }, cell] = [vector, maker(vector, sink)];
    return nulls === null ? cell : (row) => (nulls[row] === 0 ? cell(row) : sink.text('null'));
  };
}

function arrayCells(elements: CellMaker): CellMaker {
  return (vector, sink) => {
    const { offsets, children } = vector as ListVector;
    const element = elements(children[0], sink);
    return (row) => {
      sink.byte(OPEN_ARRAY);
      for (let i = offsets[row]; i < offsets[row + 1]; i++) {
        if (i > offsets[row]) sink.byte(COMMA);
        element(i);
      }
      sink.byte(CLOSE_ARRAY);
    };
  };
}

function structCells(fields: readonly Field[], settings: WriteSettings): CellMaker {
  const makers = fields.map(({ type }) => orNull(cellsOf(type, settings)));
  const keys = fields.map(({ name }) => encodeUtf8(`,${JSON.stringify(name)}:`));
  const skipsNulls = settings.options.boolean('ignoreNullFields') ?? true;
  return (vector, sink) => {
    const { children } = vector as StructVector;
    const cells = children.map((child, i) => makers[i](child, sink));
    const skipped = children.map((child) => (skipsNulls ? child.nulls : null));
    return (row) => {
      const start = sink.length;
      for (let i = 0; i < cells.length; i++) {
        const isSkipped = skipped[i];
        if (isSkipped !== null && isSkipped[row] !== 0) continue;
        sink.append(keys[i]);
        cells[i](row);
      }
      // The brace takes the place of the first key's comma.
      if (sink.length === start) sink.byte(OPEN_OBJECT);
      else sink.bytes[start] = OPEN_OBJECT;
      sink.byte(CLOSE_OBJECT);
    };
  };
}

function cellsOf(type: DataType, settings: WriteSettings): CellMaker {
  if (type.kind === 'struct') return structCells(type.fields, settings);
  if (type.kind === 'array') return arrayCells(orNull(cellsOf(type.element, settings)));
  if (type.kind === 'boolean') return booleanCells;
  const format = jsonFormatter(type, withMicroseconds(settings.options), settings.environment);
  const slowly = formattedCells(format);
  if (type.kind === 'string') return stringCells(slowly);
  return quickCells(type, settings, slowly, isDatetime(type) ? QUOTE : undefined);
}

export function jsonEncoder(settings: WriteSettings): FileEncoder {
  const objects = cellsOf(structType(settings.fields), settings);
  return lineEncoder(
    {
      extension: '.json',
      lineWriter: ({ length, columns }, sink) =>
        objects({ layout: 'struct', length, nulls: null, children: columns }, sink),
    },
    settings.options,
  );
}
