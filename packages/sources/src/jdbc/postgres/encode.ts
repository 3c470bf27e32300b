/** Vectors, straight into the binary format of PostgreSQL's COPY. */
import { SparkError } from '@firesteel/base';
import {
  copyBytes,
  exactAt,
  grow,
  type Batch,
  type BytesVector,
  type DataType,
  type Exact,
  type ExactVector,
  type FixedVector,
  type ListVector,
  type Vector,
} from '@firesteel/columnar';
import { fitsLong, highWord, lowWord, subtractExact } from '@firesteel/functions';
import type { InsertTarget } from '../dialect';
import { MAX_NUMERIC_BYTES, writeNumeric } from './numeric';
import { dimensionsOf, EPOCH_DAYS, EPOCH_MICROSECONDS, innermost, wireType } from './types';

/** The signature, no flags, and no extension. */
const HEADER = 'PGCOPY\n\xff\r\n\0\0\0\0\0\0\0\0\0';
const TRAILER = '\xff\xff';
const CHUNK_BYTES = 256 * 1024;
/** Room for any value of a fixed size, with its size before it. */
const VALUE_BYTES = 4 + MAX_NUMERIC_BYTES;

class Output {
  bytes = new Uint8Array(CHUNK_BYTES + 4096);
  view = new DataView(this.bytes.buffer);
  at = 0;

  /** Makes room, and returns where it starts. */
  reserve(size: number): number {
    if (this.at + size > this.bytes.length) {
      this.bytes = grow(this.bytes, this.at + size + CHUNK_BYTES);
      this.view = new DataView(this.bytes.buffer);
    }
    return this.at;
  }

  /** The room for these three must have been reserved. */
  short(value: number): void {
    this.view.setInt16(this.at, value);
    this.at += 2;
  }

  int(value: number): void {
    this.view.setInt32(this.at, value);
    this.at += 4;
  }

  long(value: Exact): void {
    this.int(highWord(value));
    this.int(lowWord(value));
  }
}

/** Writes the bytes of a value that is not null. */
type Encoder = (output: Output, row: number) => void;

function unwritable(what: string): never {
  throw new SparkError(
    'CANNOT_WRITE_VALUE',
    `A column holds ${what}, which PostgreSQL cannot store.`,
  );
}

function encoderFor(type: DataType, vector: Vector): Encoder {
  const { values } = vector as FixedVector;
  const exact = vector as ExactVector;
  switch (type.kind) {
    case 'boolean':
      return (output, row) => void (output.bytes[output.at++] = values[row]);
    case 'tinyint':
    case 'smallint':
      return (output, row) => output.short(values[row]);
    case 'int':
      return (output, row) => output.int(values[row]);
    case 'bigint':
      return (output, row) => output.long(exactAt(exact, row));
    case 'float':
      return (output, row) => output.view.setFloat32((output.at += 4) - 4, values[row]);
    case 'double':
      return (output, row) => output.view.setFloat64((output.at += 8) - 8, values[row]);
    case 'decimal':
      return (output, row) => {
        output.at = writeNumeric(output.view, output.at, exactAt(exact, row), type.scale);
      };
    case 'date':
      return (output, row) => {
        const days = values[row] - EPOCH_DAYS;
        output.int(days > -(2 ** 31) ? days : unwritable('a date long before 4713 BC'));
      };
    case 'timestamp':
    case 'timestamp_ntz':
      return (output, row) => {
        const instant = subtractExact(exactAt(exact, row), EPOCH_MICROSECONDS);
        output.long(fitsLong(instant) ? instant : unwritable('a time long before 4713 BC'));
      };
    case 'array':
      return arrayEncoder(type, vector as ListVector);
    default:
      return bytesEncoder(vector as BytesVector);
  }
}

function bytesEncoder({ entries: { bytes, offsets }, codes }: BytesVector): Encoder {
  return (output, row) => {
    const entry = codes === null ? row : codes[row];
    const size = offsets[entry + 1] - offsets[entry];
    const at = output.reserve(size);
    copyBytes(bytes, offsets[entry], offsets[entry + 1], output.bytes, at);
    output.at = at + size;
  };
}

/** Each dimension's length, and the range of the innermost elements. */
function shapeOf(
  levels: readonly ListVector[],
  row: number,
): [lengths: number[], from: number, to: number] {
  let [from, to] = [row, row + 1];
  const lengths = levels.map(({ offsets, nulls }) => {
    const length = offsets[from + 1] - offsets[from];
    for (let list = from; list < to; list++) {
      const isRagged = nulls?.[list] || offsets[list + 1] - offsets[list] !== length;
      if (isRagged || (length === 0 && offsets !== levels[0].offsets)) {
        unwritable('an array whose inner arrays are null, empty or of different lengths');
      }
    }
    const isEmpty = from === to;
    [from, to] = [offsets[from], offsets[to]];
    return isEmpty ? 0 : length;
  });
  return [from === to ? [] : lengths, from, to];
}

function arrayEncoder(type: DataType, vector: ListVector): Encoder {
  const levels = [vector];
  while (levels.length < dimensionsOf(type)) levels.push(levels.at(-1)!.children[0] as ListVector);
  const [elements] = levels.at(-1)!.children;
  const encode = encoderFor(innermost(type), elements);
  const { oid } = wireType(type)!;
  return (output, row) => {
    const [lengths, from, to] = shapeOf(levels, row);
    const header = [lengths.length, 0, oid, ...lengths.flatMap((length) => [length, 1])];
    output.reserve(4 * header.length);
    for (const word of header) output.int(word);
    for (let element = from; element < to; element++)
      writeValue(output, elements.nulls, encode, element);
  };
}

function writeValue(output: Output, nulls: Uint8Array | null, encode: Encoder, row: number): void {
  const start = output.reserve(VALUE_BYTES);
  if (nulls !== null && nulls[row] !== 0) return output.int(-1);
  output.at += 4;
  encode(output, row);
  output.view.setInt32(start, output.at - start - 4);
}

/** Writes rows from `first` on until the output is full, and returns the next one. */
function writeRows(
  output: Output,
  batch: Batch,
  first: number,
  { fields, tag }: InsertTarget,
): number {
  const encoders = batch.columns.map((vector, column) => encoderFor(fields[column].type, vector));
  const nulls = batch.columns.map((vector) => vector.nulls);
  let row = first;
  for (; row < batch.length && output.at < CHUNK_BYTES; row++) {
    output.reserve(VALUE_BYTES);
    output.short(encoders.length + (tag ? 1 : 0));
    if (tag) {
      output.int(8);
      output.long(tag.value);
    }
    for (let column = 0; column < encoders.length; column++) {
      writeValue(output, nulls[column], encoders[column], row);
    }
  }
  return row;
}

/** The whole input of a COPY. A tag is the first column. */
export async function* copyData(
  batches: AsyncIterable<Batch>,
  into: InsertTarget,
): AsyncGenerator<Uint8Array> {
  yield Buffer.from(HEADER, 'latin1');
  let output = new Output();
  for await (const batch of batches) {
    for (let row = 0; row < batch.length;) {
      row = writeRows(output, batch, row, into);
      if (output.at < CHUNK_BYTES) continue;
      yield output.bytes.subarray(0, output.at);
      output = new Output();
    }
  }
  yield Buffer.concat([output.bytes.subarray(0, output.at), Buffer.from(TRAILER, 'latin1')]);
}
