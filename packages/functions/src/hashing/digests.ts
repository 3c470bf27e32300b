/** Hashes and checksums. */
import { createHash, createHmac } from 'node:crypto';
import { SparkError } from '@firesteel/base';
import {
  BIGINT,
  BINARY,
  INT,
  STRING,
  type DataType,
  type ListValue,
  type Value,
} from '@firesteel/columnar';
import { scalar } from '../binding/declare';
import { quoted, typeMismatch } from '../binding/errors';
import { byDefault, type Documentation } from '../binding/parameters';
import { containsMap } from '../collections/elements';
import type { FunctionDefinition } from '../definition';
import { plainBytes } from '../strings/bytes';
import { rowHasher, SEED } from './hasher';
import { MURMUR3 } from './murmur3';
import { Word64 } from './word64';
import { XXHASH64 } from './xxhash64';

const BYTES = { name: 'expr', type: BINARY };

function ofColumns(
  returns: DataType,
  hasher: (types: readonly DataType[]) => (values: ListValue) => Value,
  documentation: Documentation,
): FunctionDefinition {
  return scalar({
    ...documentation,
    parameters: [{ name: 'exprs', type: 'any', variadic: true }],
    bind({ inputs }) {
      if (inputs.some(containsMap)) {
        const reason = `\`${documentation.name}\` takes no maps, as equal ones may differ in order.`;
        throw typeMismatch('HASH_MAP_TYPE', reason);
      }
      const hash = hasher(inputs);
      const run = (...values: Value[]): Value => hash(values);
      return { returns, run, takesUtf8: true, takesNulls: true, neverNull: true, infallible: true };
    },
  });
}

function murmur3(types: readonly DataType[]): (values: ListValue) => Value {
  const hash = rowHasher(types, MURMUR3);
  return (values) => hash(values, SEED);
}

function xxhash64(types: readonly DataType[]): (values: ListValue) => Value {
  const hash = rowHasher(types, XXHASH64);
  const word = new Word64();
  return (values) => hash(values, word.set(0, SEED)).toExact();
}

function hexDigest(algorithm: string, bytes: Uint8Array): string {
  return createHash(algorithm).update(bytes).digest('hex');
}

function sha2(bytes: Uint8Array, bits: number): Value {
  return [0, 224, 256, 384, 512].includes(bits) ? hexDigest(`sha${bits || 256}`, bytes) : null;
}

function hmac(key: Uint8Array, message: Uint8Array, algorithm: string): Value {
  if (!/^(md5|sha-?(1|224|256|384|512))$/i.test(algorithm)) {
    throw new SparkError(
      'INVALID_PARAMETER_VALUE.HMAC_ALGORITHM',
      `\`hmac\` takes MD5, SHA-1, SHA-224, SHA-256, SHA-384 or SHA-512, not ${quoted(algorithm)}.`,
    );
  }
  if (key.length === 0) {
    throw new SparkError(
      'INVALID_PARAMETER_VALUE.HMAC_CRYPTO_ERROR',
      'The key of `hmac` is empty.',
    );
  }
  return plainBytes(createHmac(algorithm.replace('-', ''), key).update(message).digest());
}

const CRC_POLYNOMIAL = 0xedb88320;

/** Node has its own only from version 20.15. */
function crc32(): (bytes: Uint8Array) => number {
  const table = new Int32Array(256).map((_, byte) => {
    let crc = byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? CRC_POLYNOMIAL ^ (crc >>> 1) : crc >>> 1;
    return crc;
  });
  return (bytes) =>
    ~bytes.reduce((crc, byte) => table[(crc ^ byte) & 0xff] ^ (crc >>> 8), -1) >>> 0;
}

export const digestFunctions: readonly FunctionDefinition[] = [
  ofColumns(INT, murmur3, {
    name: 'hash',
    description: "The 32-bit Murmur3 hash of the arguments. It equals Spark's.",
    examples: [{ sql: "hash('flint', 7)", result: '1137097705' }],
  }),
  ofColumns(BIGINT, xxhash64, {
    name: 'xxhash64',
    description: "The 64-bit xxHash of the arguments. It equals Spark's.",
    examples: [{ sql: "xxhash64('flint', 7)", result: '1552709630059616147' }],
  }),
  scalar({
    name: 'crc32',
    parameters: [BYTES],
    description: 'The CRC-32 checksum.',
    examples: [{ sql: "crc32('flint')", result: '1253064424' }],
    bind: () => ({ returns: BIGINT, run: crc32(), infallible: true }),
  }),
  scalar({
    name: 'md5',
    parameters: [BYTES],
    description: 'The MD5 digest, in hexadecimal.',
    examples: [{ sql: "md5('flint')", result: 'e349b545d9f72d801dddebfd7d1a4ce2' }],
    returns: STRING,
    run: (bytes: Uint8Array) => hexDigest('md5', bytes),
    infallible: true,
  }),
  scalar({
    name: 'sha1',
    aliases: ['sha'],
    parameters: [BYTES],
    description: 'The SHA-1 digest, in hexadecimal.',
    examples: [{ sql: "left(sha1('flint'), 12)", result: '7cbad4623955' }],
    returns: STRING,
    run: (bytes: Uint8Array) => hexDigest('sha1', bytes),
    infallible: true,
  }),
  scalar({
    name: 'sha2',
    parameters: [BYTES, { name: 'bitLength', type: INT }],
    description:
      'The SHA-2 digest of 224, 256 (or 0), 384 or 512 bits, in hexadecimal. Null for others.',
    examples: [{ sql: "left(sha2('flint', 256), 12)", result: '06cca3daa6a7' }],
    returns: STRING,
    run: sha2,
    returnsNull: true,
    infallible: true,
  }),
  scalar({
    name: 'hmac',
    parameters: [
      { name: 'key', type: BINARY },
      { name: 'message', type: BINARY },
      { name: 'algorithm', type: STRING, ...byDefault('SHA-256') },
    ],
    description: 'The keyed hash of a message, by MD5, SHA-1 or a size of SHA-2.',
    examples: [
      { sql: "hex(hmac('steel', 'flint', 'MD5'))", result: '9853E08AF590BE02E3ED6A1EE35E22F6' },
    ],
    returns: BINARY,
    run: hmac,
  }),
];
