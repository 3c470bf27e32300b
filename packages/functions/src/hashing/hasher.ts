/** Feeds SQL values to a hash function exactly as Spark does, so that the hashes are Spark's. */
import {
  encodeUtf8,
  layoutOf,
  type DataType,
  type Exact,
  type ListValue,
  type MapValue,
  type Utf8,
  type Value,
} from '@firesteel/columnar';

export interface HashAlgorithm<H> {
  int(value: number, seed: H): H;
  long(value: Exact, seed: H): H;
  bytes(bytes: Uint8Array, seed: H, start?: number, end?: number): H;
}

/** Spark's seed for every hash. */
export const SEED = 42;

/** Four bytes, little-endian. */
export function wordAt(bytes: Uint8Array, at: number): number {
  return bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
}

/** A null leaves the seed as it is. */
export type Hasher<H> = (value: Value | Utf8, seed: H) => H;

/** Spark hashes decimals of up to this many digits as 64-bit integers, and others as bytes. */
const LONG_DIGITS = 18;

export function hasherFor<H>(type: DataType, algorithm: HashAlgorithm<H>): Hasher<H> {
  const hash = nonNullHasher(type, algorithm) as Hasher<H>;
  return (value, seed) => (value === null ? seed : hash(value, seed));
}

/** Hashes a list of values, one of each type, each seeded with the hash of those before. */
export function rowHasher<H>(
  types: readonly DataType[],
  algorithm: HashAlgorithm<H>,
): (values: readonly (Value | Utf8)[], seed: H) => H {
  const hashers = types.map((type) => hasherFor(type, algorithm));
  return (values, seed) => values.reduce<H>((hash, value, i) => hashers[i](value, hash), seed);
}

function nonNullHasher<H>(
  type: DataType,
  algorithm: HashAlgorithm<H>,
): (value: never, seed: H) => H {
  const { int, long, bytes } = algorithm;
  switch (type.kind) {
    case 'float':
      return (value: number, seed) => int(floatBits(value), seed);
    case 'double':
      return (value: number, seed) => long(doubleBits(value), seed);
    case 'string':
      return (text: string | Utf8, seed) =>
        typeof text === 'string'
          ? bytes(encodeUtf8(text), seed)
          : bytes(text.bytes, seed, text.start, text.end);
    case 'binary':
      return bytes;
    case 'decimal':
      if (type.precision <= LONG_DIGITS) return long;
      return (value: Exact, seed) => bytes(twosComplement(BigInt(value)), seed);
    case 'interval':
      return ([months, days, micros]: [number, number, Exact], seed) =>
        int(months, int(days, long(micros, seed)));
    case 'array': {
      const element = hasherFor(type.element, algorithm);
      return (list: ListValue, seed) => list.reduce<H>((hash, value) => element(value, hash), seed);
    }
    case 'map': {
      const entry = rowHasher([type.key, type.value], algorithm);
      return ({ keys, values }: MapValue, seed) =>
        keys.reduce<H>((hash, key, i) => entry([key, values[i]], hash), seed);
    }
    case 'struct':
      return rowHasher(
        type.fields.map((field) => field.type),
        algorithm,
      );
    default:
      if (layoutOf(type) === 'exact') return long;
      return (value: number | boolean, seed) => int(Number(value), seed);
  }
}

const scratch = new DataView(new ArrayBuffer(8));

/** Adding 0 turns -0 into 0, which must hash alike. */
function floatBits(value: number): number {
  scratch.setFloat32(0, value + 0);
  return Number.isNaN(value) ? 0x7fc00000 : scratch.getInt32(0);
}

function doubleBits(value: number): Exact {
  scratch.setFloat64(0, value + 0);
  return Number.isNaN(value) ? 0x7ff8000000000000n : scratch.getBigInt64(0);
}

/** Big-endian, in as few bytes as hold the value and its sign. */
function twosComplement(value: bigint): Uint8Array {
  let size = 1;
  while (BigInt.asIntN(8 * size, value) !== value) size++;
  return Uint8Array.from({ length: size }, (_, i) => {
    return Number(BigInt.asUintN(8, value >> BigInt(8 * (size - 1 - i))));
  });
}
