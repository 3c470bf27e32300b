/** Rows in PostgreSQL's binary format, straight into vectors. */
import {
  builderFor,
  BytesBuilder,
  type ArrayType,
  type Batch,
  type DataType,
  type Exact,
  type Field,
  type Value,
  type VectorBuilder,
} from '@firesteel/columnar';
import { addExact, fitsLong, fromWords } from '@firesteel/functions';
import { BYTES_PER_BATCH, ROWS_PER_BATCH } from '../../connectors/batching';
import { unreadableValue } from '../../connectors/columns';
import { CUSTOM_SCHEMA_ADVICE } from '../cells';
import { readNumeric } from './numeric';
import { dimensionsOf, EPOCH_DAYS, EPOCH_MICROSECONDS, innermost } from './types';

/** Reads the value of `size` bytes at `at`. */
type Decoder = (view: DataView, at: number, size: number) => Value;

/** These stand for `infinity` and `-infinity`, as do the 64-bit integers that start with them. */
const [MAX_INT, MIN_INT] = [2 ** 31 - 1, -(2 ** 31)];

function readLong(view: DataView, at: number): Exact {
  return fromWords(view.getInt32(at), view.getInt32(at + 4));
}

function decoderFor(type: DataType, field: Field): Decoder {
  const refuse = (what: string): never => {
    throw unreadableValue(field, what, CUSTOM_SCHEMA_ADVICE);
  };
  switch (type.kind) {
    case 'boolean':
      return (view, at) => view.getUint8(at) !== 0;
    case 'smallint':
      return (view, at) => view.getInt16(at);
    case 'int':
      return (view, at) => view.getInt32(at);
    case 'bigint':
      return readLong;
    case 'float':
      return (view, at) => view.getFloat32(at);
    case 'double':
      return (view, at) => view.getFloat64(at);
    case 'decimal':
      return (view, at) =>
        readNumeric(view, at, type) ?? refuse('NaN, or a number with more digits');
    case 'date':
      return (view, at) => {
        const days = view.getInt32(at);
        return days === MAX_INT || days === MIN_INT ? refuse('infinity') : days + EPOCH_DAYS;
      };
    case 'timestamp':
    case 'timestamp_ntz':
      return (view, at) => {
        const instant = addExact(readLong(view, at), EPOCH_MICROSECONDS);
        return view.getInt32(at) !== MIN_INT && fitsLong(instant) ? instant : refuse('infinity');
      };
    case 'array':
      return arrayDecoder(type, field);
    default:
      return (view, at, size) => new Uint8Array(view.buffer, view.byteOffset + at, size);
  }
}

/** An array is its number of dimensions, two more words, each one's length and start, and the elements. */
function arrayDecoder(type: ArrayType, field: Field): Decoder {
  const decode = decoderFor(innermost(type), field);
  const expected = dimensionsOf(type);
  return (view, start) => {
    const dimensions = view.getInt32(start);
    if (dimensions === 0) return [];
    if (dimensions !== expected) {
      const advice = 'Give its type, such as ARRAY<ARRAY<INT>> or STRING, in `customSchema`.';
      throw unreadableValue(field, `a ${dimensions}-dimensional array`, advice);
    }
    let at = start + 12 + 8 * dimensions;
    const element = (): Value => {
      const size = view.getInt32(at);
      at += 4 + Math.max(size, 0);
      return size < 0 ? null : decode(view, at - size, size);
    };
    const list = (level: number): Value[] => {
      const length = view.getInt32(start + 12 + 8 * level);
      return Array.from({ length }, level + 1 === dimensions ? element : () => list(level + 1));
    };
    return list(0);
  };
}

export class RowDecoder {
  private readonly decoders: readonly Decoder[];
  private builders: readonly VectorBuilder[];
  private length = 0;
  private size = 0;

  constructor(private readonly fields: readonly Field[]) {
    this.decoders = fields.map((field) => decoderFor(field.type, field));
    this.builders = fields.map(({ type }) => builderFor(type));
  }

  get isFull(): boolean {
    return this.length >= ROWS_PER_BATCH || this.size >= BYTES_PER_BATCH;
  }

  /** A row is a count of its values, and then each one's size, which is -1 for null, and bytes. */
  add(bytes: Uint8Array, view: DataView, start: number): void {
    const { builders, decoders } = this;
    let at = start + 2;
    for (let column = 0; column < builders.length; column++) {
      const builder = builders[column];
      const size = view.getInt32(at);
      at += 4;
      if (size < 0) {
        builder.appendNull();
        continue;
      }
      if (builder instanceof BytesBuilder) builder.appendBytes(bytes, at, at + size);
      else builder.append(decoders[column](view, at, size));
      at += size;
    }
    this.length++;
    this.size += at - start;
  }

  take(): Batch {
    const { length } = this;
    const columns = this.builders.map((builder) => builder.finish());
    this.builders = this.fields.map(({ type }) => builderFor(type, length));
    this.length = this.size = 0;
    return { length, columns };
  }
}
