/** Parquet's encoding of levels and dictionary codes: repeated values and bit-packed runs, mixed. */
import { readVarInt } from 'hyparquet/src/thrift.js';
import { damaged } from './scratch';

/** Wider values could straddle more than the four bytes that are read for each. */
export const MAX_BIT_WIDTH = 25;

export interface Runs {
  readonly view: DataView;
  readonly start: number;
  readonly end: number;
  readonly bitWidth: number;
}

/** Fills `target` with values, each of which has to be below `limit`. */
export function decodeRuns(
  { view, start, end, bitWidth }: Runs,
  target: Int32Array,
  limit: number,
): void {
  const reader = { view, offset: start };
  for (let done = 0; done < target.length;) {
    const header = readVarInt(reader);
    const at = reader.offset;
    const isPacked = (header & 1) === 1;
    const count = Math.min((header >>> 1) * (isPacked ? 8 : 1), target.length - done);
    const size = Math.ceil(((isPacked ? count : 1) * bitWidth) / 8);
    if (count === 0 || at + size > end) throw damaged('a run of codes');

    const first = view.getInt32(at, true) & ((1 << bitWidth) - 1);
    if (!isPacked) target.fill(first, done, done + count);
    const fits = isPacked
      ? unpack(view, at, bitWidth, target, done, done + count, limit)
      : first < limit;
    if (!fits) throw damaged('a dictionary code');
    reader.offset += size;
    done += count;
  }
}

/** Whether the first `length` values are one run of 1s, as a page's levels are if it has no null. */
export function isRunOfOnes({ view, start, end }: Omit<Runs, 'bitWidth'>, length: number): boolean {
  const reader = { view, offset: start };
  return (
    readVarInt(reader) === 2 * length && reader.offset < end && view.getUint8(reader.offset) === 1
  );
}

/** Returns whether all values are below `limit`. `| 0` spares V8 its checks for overflow. */
function unpack(
  view: DataView,
  at: number,
  bitWidth: number,
  target: Int32Array,
  start: number,
  end: number,
  limit: number,
): boolean {
  const mask = (1 << bitWidth) - 1;
  const greatest = limit - 1;
  let signs = 0;
  for (let i = start, bit = 0; i < end; i = (i + 1) | 0, bit = (bit + bitWidth) | 0) {
    const value = (view.getInt32((at + (bit >>> 3)) | 0, true) >> (bit & 7)) & mask;
    target[i] = value;
    signs |= greatest - value;
  }
  return signs >= 0;
}
