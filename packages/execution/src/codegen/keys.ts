/** Hashing and comparing the keys of groups, joins and shuffles. Keys that SQL equates hash alike. */
import {
  identityText,
  layoutOf,
  type Exact,
  type Layout,
  type Utf8,
  type Value,
} from '@firesteel/columnar';
import { bindComparison } from '@firesteel/functions';
import type { Emitter } from './emitter';
import { assign, declareResult, NEVER, valueOf, type Operand } from './operand';

/** Multiplying by 2^32 over the golden ratio spreads keys over the high bits, which tables use. */
function mix(hash: number, word: number): number {
  return Math.imul((hash >>> 15) ^ hash ^ word, 0x9e3779b1);
}

function mixExact(hash: number, value: Exact): number {
  if (typeof value !== 'number') return mixValue(hash, value);
  return mix(hash, (value | 0) ^ Math.imul((value / 0x100000000) | 0, 0x85ebca6b));
}

const double = new Float64Array(1);
const doubleWords = new Int32Array(double.buffer);

function mixDouble(hash: number, value: number): number {
  if (value !== value) return mix(hash, 1);
  // Adding 0 turns -0 into 0.
  double[0] = value + 0;
  return mix(mix(hash, doubleWords[1]), doubleWords[0]);
}

function mixUtf8(hash: number, { bytes, start, end }: Utf8): number {
  return hashBytes(hash, bytes, start, end);
}

export function hashBytes(hash: number, bytes: Uint8Array, start: number, end: number): number {
  let state = hash;
  let at = start;
  for (; at + 4 <= end; at += 4) {
    state = mix(
      state,
      bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24),
    );
  }
  let rest = end - start;
  for (; at < end; at++) rest = (rest << 8) | bytes[at];
  return mix(state, rest);
}

function mixValue(hash: number, value: Value): number {
  const text = identityText(value);
  let state = hash;
  for (let i = 0; i < text.length; i++) state = mix(state, text.charCodeAt(i));
  return state;
}

const MIXERS: Partial<Record<Layout, (hash: number, value: never) => number>> = {
  boolean: mix,
  int: mix,
  exact: mixExact,
  double: mixDouble,
  string: mixUtf8,
};

/** Mixed in for a null. Any number would do, but one that few keys are collides least. */
const NULL_WORD = 0x2545f491;

/** Puts a key in the form that is hashed, compared and stored: strings as spans, and -0 as 0. */
export function asKey(code: Emitter, operand: Operand): Operand {
  const { type } = operand;
  if (layoutOf(type) === 'double')
    return { type, value: `(${operand.value} + 0)`, isNull: operand.isNull };
  if (type.kind !== 'string' || operand.isUtf8) return operand;
  const key = declareResult(code, type);
  assign(code, key, operand);
  return key;
}

/** Returns the variable that holds the hash of some keys. */
export function emitHash(code: Emitter, keys: readonly Operand[]): string {
  const hash = code.variable('hash', '0');
  for (const key of keys) {
    const mixed = code.call(MIXERS[layoutOf(key.type)] ?? mixValue, hash, valueOf(code, key, true));
    const ofNull = code.call(mix, hash, NULL_WORD);
    code.line(
      `${hash} = ${key.isNull === NEVER ? mixed : `${key.isNull} ? ${ofNull} : ${mixed}`};`,
    );
  }
  return hash;
}

/** The source of a test that two keys are equal, or both null. */
export function sameKey(code: Emitter, a: Operand, b: Operand): string {
  const equal = code.constant(`equal_${a.type.kind}`, bindComparison('=', a.type).run);
  const values = `${equal}(${valueOf(code, a, true)}, ${valueOf(code, b, true)})`;
  return `(${a.isNull} || ${b.isNull} ? ${a.isNull} === ${b.isNull} : ${values})`;
}

/** The partition for a hash. It is mixed again, or each partition would use a part of its tables. */
export function partitionOf(hash: number, count: number): number {
  return (Math.imul(hash ^ (hash >>> 16), 0x85ebca6b) >>> 8) % count;
}
