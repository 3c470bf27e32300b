/** Arrow's arrays that have no children, as vectors. They share memory where the layouts agree. */
import { BytesBuilder, checkVectorBytes, vectorOf } from '../builders';
import { INTERVAL, type DataType, type DecimalType } from '../types';
import { toExact } from '../values';
import { exactAt, layoutOf, type ExactVector, type Vector } from '../vector';
import * as buffers from './buffers';
import { demand, elementsOf, integersOf, offsetsOf, valuesIn, type Run } from './runs';
import { ARROW_TYPE_IDS as ID } from './types';

const UNITS_PER_SECOND = [1, 1e3, 1e6, 1e9];
const MILLISECONDS_PER_DAY = 86_400_000;
const VIEW = { words: 4, inlineBytes: 12 };

/** One byte a bit: 1 where the bit equals `wanted`. */
export function bitsOf(
  bitmap: ArrayBufferView,
  run: Omit<Run, 'nulls'>,
  wanted: number,
): Uint8Array {
  const first = run.data.offset + run.start;
  const bytes = elementsOf<Uint8Array>(bitmap, Uint8Array, 0, Math.ceil((first + run.length) / 8));
  return buffers.unpackBits(bytes, first, run.length, wanted);
}

function readDays(run: Run): Int32Array {
  const { values } = buffers.exactVectorFromWords(
    valuesIn(run, Int32Array, 2),
    2,
    run.length,
    run.nulls,
  );
  return new Int32Array(run.length).map((_, row) => {
    const days = Math.floor(values[row] / MILLISECONDS_PER_DAY);
    demand((days | 0) === days, 'a date is out of range');
    return days;
  });
}

function readInts(run: Run): Int32Array {
  const { data, start, length, nulls } = run;
  const { type } = data;
  if (type.typeId === ID.date && type.unit !== 0) return readDays(run);
  const width = type.typeId === ID.int ? type : { bitWidth: 32, isSigned: true };
  const values = integersOf(data.values, width, start, length);
  return nulls === null ? values : buffers.clearNulls(values.slice(), nulls);
}

function readDoubles(run: Run): Float64Array {
  switch (run.data.type.precision) {
    case 0:
      return new Float64Array(valuesIn<Uint16Array>(run, Uint16Array)).map(buffers.halfToNumber);
    case 1:
      return new Float64Array(valuesIn<Float32Array>(run, Float32Array));
    default:
      return valuesIn(run, Float64Array);
  }
}

function readUnsigned(run: Run): ExactVector {
  const { length, nulls } = run;
  const width = run.data.type.bitWidth / 32;
  const own = valuesIn<Int32Array>(run, Int32Array, width);
  // With one more word, of zeros, each is the same number as a signed one.
  const words = new Int32Array(length * (width + 1));
  for (let i = 0; i < own.length; i++) words[i + Math.floor(i / width)] = own[i];
  return buffers.exactVectorFromWords(words, width + 1, length, nulls);
}

/** Kernels rely on the precision, so a value that breaks it must not get in. */
function readDecimals(run: Run, { precision }: DecimalType): ExactVector {
  const width = (run.data.type.bitWidth ?? 128) / 32;
  const words = valuesIn<Int32Array>(run, Int32Array, width);
  const vector = buffers.exactVectorFromWords(words, width, run.length, run.nulls);
  const [limit, exactLimit] = [Number(`1e${precision}`), 10n ** BigInt(precision)];
  for (let row = 0; row < run.length; row++) {
    const size = Math.abs(vector.values[row]);
    if (size < limit) continue;
    const value = exactAt(vector, row);
    demand(
      size === limit && value < exactLimit && value > -exactLimit,
      'a decimal has more digits than its type',
    );
  }
  return vector;
}

function readExact(run: Run, target: DataType): ExactVector {
  const { length, nulls } = run;
  const { type } = run.data;
  if (target.kind === 'decimal' && type.typeId === ID.decimal) return readDecimals(run, target);
  if (type.typeId === ID.int && !type.isSigned) return readUnsigned(run);
  const words = valuesIn<Int32Array>(run, Int32Array, 2);
  if (type.typeId === ID.interval) {
    return buffers.exactVectorFrom(length, nulls, (row) => {
      const days = BigInt(words[2 * row]) * BigInt(MILLISECONDS_PER_DAY);
      const microseconds = (days + BigInt(words[2 * row + 1])) * 1000n;
      demand(BigInt.asIntN(64, microseconds) === microseconds, 'an interval is out of range');
      return toExact(microseconds);
    });
  }
  if (type.typeId === ID.int || UNITS_PER_SECOND[type.unit] === 1e6) {
    return buffers.exactVectorFromWords(words, 2, length, nulls);
  }
  return buffers.toMicroseconds(
    valuesIn(run, BigInt64Array),
    UNITS_PER_SECOND[type.unit],
    length,
    nulls,
  );
}

function readViews(run: Run, layout: 'string' | 'binary'): Vector {
  const words = valuesIn<Int32Array>(run, Int32Array, VIEW.words);
  const inline = valuesIn<Uint8Array>(run, Uint8Array, 4 * VIEW.words);
  const builder = new BytesBuilder(layout, run.length);
  for (let row = 0, at = 0; row < run.length; row++, at += VIEW.words) {
    if (run.nulls !== null && run.nulls[row] !== 0) {
      builder.appendNull();
      continue;
    }
    const size = words[at];
    const isInline = size <= VIEW.inlineBytes;
    const bytes = isInline ? inline : run.data.variadicBuffers[words[at + 2]];
    const start = isInline ? 4 * at + 4 : words[at + 3];
    demand(
      size >= 0 && start >= 0 && start + size <= bytes?.length,
      'a view is outside its buffer',
    );
    builder.appendBytes(bytes, start, start + size);
  }
  return builder.finish();
}

function readBytes(run: Run, layout: 'string' | 'binary'): Vector {
  const { data, length, nulls } = run;
  const { typeId, byteWidth } = data.type;
  if (typeId === ID.binaryView || typeId === ID.utf8View) return readViews(run, layout);
  if (typeId === ID.fixedSizeBinary) {
    const bytes = valuesIn<Uint8Array>(run, Uint8Array, byteWidth);
    checkVectorBytes(bytes.length);
    const entries = { bytes, offsets: buffers.evenOffsets(length, byteWidth) };
    return { layout, length, nulls, entries, codes: null };
  }
  const { first, offsets } = offsetsOf(run, typeId === ID.largeBinary || typeId === ID.largeUtf8);
  const bytes = elementsOf<Uint8Array>(data.values, Uint8Array, first, offsets[length]);
  return { layout, length, nulls, entries: { bytes, offsets }, codes: null };
}

function readCalendarIntervals(run: Run): Vector {
  const words = valuesIn<Int32Array>(run, Int32Array, 4);
  const longs = valuesIn<BigInt64Array>(run, BigInt64Array, 2);
  const values = Array.from({ length: run.length }, (_, row) => {
    if (run.nulls?.[row]) return null;
    return [words[4 * row], words[4 * row + 1], toExact(longs[2 * row + 1] / 1000n)];
  });
  return vectorOf(INTERVAL, values);
}

export function readFlat(run: Run, target: DataType): Vector {
  const { length, nulls } = run;
  const layout = layoutOf(target);
  switch (layout) {
    case 'boolean':
      return { layout, length, nulls, values: bitsOf(run.data.values, run, 1) };
    case 'int':
      return { layout, length, nulls, values: readInts(run) };
    case 'double':
      return { layout, length, nulls, values: readDoubles(run) };
    case 'exact':
      return readExact(run, target);
    case 'string':
    case 'binary':
      return readBytes(run, layout);
    default:
      return readCalendarIntervals(run);
  }
}
