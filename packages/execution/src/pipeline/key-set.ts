/**
 * The integer keys on one side of a join, as a bitmap that filters the other side at its scan.
 * Keys that span more than the bitmap wrap around it, so it may let others through, but never
 * drops one of its own.
 */
import { decodeBatches, encodeBatches, type Vector } from '@firesteel/columnar';
import type { Scope } from '../codegen/scope';
import { asIntegerKeys } from './integer-range';
import { packInts, packNumbers, unpackInts, unpackNumbers } from './packing';
import type { KeyFilterStep } from './spec';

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

export function buildKeySet(vector: Vector): KeySet | undefined {
  const keys = asIntegerKeys(vector);
  if (!keys) return undefined;
  const { values, nulls, min, max } = keys;
  const bits = Math.min(MAX_BITS, 2 ** Math.ceil(Math.log2(Math.max(32, max - min + 1))));
  const words = new Int32Array(bits / 32);
  let count = 0;
  for (let row = 0; row < values.length; row++) {
    if (nulls !== null && nulls[row] !== 0) continue;
    const bit = values[row] & (bits - 1);
    if ((words[bit >> 5] & (1 << bit)) === 0) count++;
    words[bit >> 5] |= 1 << bit;
  }
  return { min, max, count, words };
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
