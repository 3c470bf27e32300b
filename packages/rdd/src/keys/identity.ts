import { SparkError } from '@firesteel/base';
import { instanceState } from '@firesteel/closure';
import { preview } from '../task/failure';

/** Deeper than this, a key is taken to contain itself. */
const DEEPEST_KEY = 200;

function invalidKey(what: string): SparkError {
  return new SparkError(
    'INVALID_KEY',
    `${what} cannot be a key, or part of one, since it has no value to compare. Use strings, numbers, or arrays and objects of them.`,
  );
}

/** Whether a native `Map` already compares this key by value. */
export function isSimpleKey(key: unknown): boolean {
  const type = typeof key;
  if (type === 'string' || type === 'number') return true;
  return key === null || (type !== 'object' && type !== 'function' && type !== 'symbol');
}

function listText(elements: readonly unknown[], depth: number): string {
  let text = '[';
  for (const element of elements) text += keyText(element, depth);
  return `${text}]`;
}

function unorderedText(elements: Iterable<unknown>, depth: number): string {
  const texts = Array.from(elements, (element) => keyText(element, depth));
  return `{${texts.sort().join('')}}`;
}

function objectText(key: object, depth: number): string {
  if (depth > DEEPEST_KEY) throw invalidKey('An object that contains itself');
  if (Array.isArray(key)) return listText(key, depth);
  const prototype = Object.getPrototypeOf(key);
  if (prototype === Object.prototype || prototype === null) {
    return unorderedText(Object.entries(key), depth);
  }
  if (key instanceof Date) return `date${key.getTime()};`;
  if (key instanceof Set) return `set${unorderedText(key, depth)}`;
  if (key instanceof Map) return `map${unorderedText(key, depth)}`;
  if (key instanceof RegExp) return `regexp${keyText(String(key))}`;
  if (key instanceof ArrayBuffer) return `buffer${keyText(new Uint8Array(key))}`;
  if (ArrayBuffer.isView(key)) {
    const bytes = Buffer.from(key.buffer, key.byteOffset, key.byteLength).toString('latin1');
    return `${Object.prototype.toString.call(key)}${keyText(bytes)}`;
  }
  return `new${keyText(prototype.constructor?.name)}${keyText(stateOf(key), depth)}`;
}

function stateOf(instance: object): unknown {
  try {
    return instanceState(instance);
  } catch {
    throw invalidKey(preview(instance));
  }
}

/** A text that is the same for two keys exactly when they are equal by value. */
export function keyText(key: unknown, depth = 0): string {
  switch (typeof key) {
    case 'string':
      return `"${key.length}:${key}`;
    case 'bigint':
      return `${key}n;`;
    case 'function':
    case 'symbol':
      throw invalidKey(`The ${typeof key} ${preview(key)}`);
    case 'object':
      return key === null ? 'null;' : objectText(key, depth + 1);
    default:
      return `${key};`;
  }
}

/** FNV-1a, then MurmurHash3's finalizer, so that every bit of the result is well mixed. */
export function hashText(text: string, seed = 0x811c9dc5 | 0): number {
  let hash = seed;
  for (let index = 0; index < text.length; index++) {
    hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  }
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

const doubleView = new Float64Array(1);
const wordsView = new Int32Array(doubleView.buffer);

/** Its high bits are well mixed. `key` must not be NaN, whose bits vary. */
export function hashNumber(key: number, seed: number): number {
  // Adding 0 turns -0 into 0.
  doubleView[0] = key + 0;
  const mixed = Math.imul(wordsView[0] ^ seed, 0x85ebca6b) ^ wordsView[1];
  const stirred = Math.imul(mixed ^ (mixed >>> 15), 0x9e3779b1);
  return Math.imul(stirred ^ (stirred >>> 16), 0xc2b2ae35);
}

/** One of a family of hashes, each unrelated to the others and to the one that picks partitions. */
export function seededHash(key: unknown, seed: number): number {
  if (typeof key === 'number' && !Number.isNaN(key)) return hashNumber(key, seed);
  return hashText(typeof key === 'string' ? key : keyText(key), seed);
}

/** The same in every thread and process. As in PySpark, a whole number is its own hash. */
export function hashKey(key: unknown): number {
  if (typeof key === 'string') return hashText(key) >>> 2;
  if (Number.isSafeInteger(key)) return key as number;
  if (key === null || typeof key === 'boolean') return Number(key);
  return hashText(keyText(key)) >>> 2;
}
