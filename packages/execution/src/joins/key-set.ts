/**
 * The integer keys on one side of a join, as a bitmap that filters the other side at its scan.
 * Keys that span more than the bitmap wrap around it, so it may let others through, but never
 * drops one of its own.
 */
import { decodeBatches, encodeBatches, type Vector } from '@firesteel/columnar';
import type { Scope } from '../codegen/scope';
import { asIntegerKeys } from './integer-range';
import { packInts, packNumbers, unpackInts, unpackNumbers } from '../pipeline/packing';
import type { KeyFilterStep } from '../pipeline/spec';

/** 8 MB. */
const MAX_BITS = 2 ** 26;

export interface KeySet {
  readonly min: number;
  readonly max: number;
  /** The number of bits set: the distinct keys, unless they wrapped. */
  readonly count: number;
  /** Its length is a power of two. */
  readonly words: Int32Array;
}

/** Clear bitmaps of the largest size, kept for the thread's next builder. */
const spareBitmaps: Int32Array[] = [];

/** Sets bits in the largest bitmap, whose untouched pages cost nothing, and then keeps the used part. */
export class KeySetBuilder {
  private readonly words = spareBitmaps.pop() ?? new Int32Array(MAX_BITS / 32);
  private min = Infinity;
  private max = -Infinity;
  private count = 0;

  /** Returns false for a vector with an integer that is not safe. */
  add(vector: Vector): boolean {
    const keys = asIntegerKeys(vector);
    if (!keys) return false;
    if (keys.max < keys.min) return true;
    this.min = Math.min(this.min, keys.min);
    this.max = Math.max(this.max, keys.max);
    const { words } = this;
    const { values, nulls } = keys;
    for (let row = 0; row < values.length; row++) {
      if (nulls !== null && nulls[row] !== 0) continue;
      const bit = values[row] & (MAX_BITS - 1);
      this.count += (~words[bit >> 5] >>> bit) & 1;
      words[bit >> 5] |= 1 << bit;
    }
    return true;
  }

  finish(): KeySet {
    const { min, max, count, words } = this;
    if (count === 0) {
      spareBitmaps.push(words);
      return { min: 0, max: -1, count, words: new Int32Array(1) };
    }
    const first = Math.floor(min / 32);
    const used = Math.floor(max / 32) - first + 1;
    if (2 * used > words.length) return { min, max, count, words };
    const kept = new Int32Array(2 ** Math.ceil(Math.log2(used)));
    for (let word = first; word < first + used; word++) {
      kept[word & (kept.length - 1)] = words[word & (words.length - 1)];
      words[word & (words.length - 1)] = 0;
    }
    spareBitmaps.push(words);
    return { min, max, count, words: kept };
  }
}

export function encodeKeySet({ min, max, count, words }: KeySet): Uint8Array {
  return encodeBatches([packNumbers([min, max, count]), packInts(words)]);
}

export function decodeKeySet(bytes: Uint8Array): KeySet {
  const [numbers, words] = decodeBatches(bytes);
  const [min, max, count] = unpackNumbers(numbers);
  return { min, max, count, words: unpackInts(words) };
}

export function emitKeyFilter(scope: Scope, { column, table }: KeyFilterStep): void {
  const { code } = scope;
  const [min, max, words] = ['min', 'max', 'words'].map((name) =>
    code.hoist(name, `tables[${table}].${name}`),
  );
  const mask = code.hoist('mask', `${words}.length - 1`);
  const { value, isNull } = scope.read(column);
  code.line(`if (${isNull} || ${value} < ${min} || ${value} > ${max}) continue;`);
  code.line(`if ((${words}[(${value} >> 5) & ${mask}] & (1 << ${value})) === 0) continue;`);
}
