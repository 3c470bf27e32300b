import { createHash, randomUUID } from 'node:crypto';

/**
 * Classes and symbols are compared by identity, so a thread must make each only once, however often
 * it arrives, and the thread that it came from must get its own back.
 */
type Identified = object | symbol;

const ids = new Map<Identified, string>();
const values = new Map<string, Identified>();
const own = new Set<Identified>();
const fingerprintCounts = new Map<string, number>();

/**
 * The id under which a value travels. With a `fingerprint`, the next run of the program gives the
 * same id, so that records read from a file meet their class again.
 */
export function identify(value: Identified, fingerprint?: string): string {
  let id = ids.get(value);
  if (id === undefined) {
    id = fingerprint === undefined ? randomUUID() : repeatableId(fingerprint);
    adopt(id, value);
    own.add(value);
  }
  return id;
}

function repeatableId(fingerprint: string): string {
  const digest = createHash('sha256').update(fingerprint).digest('base64url').slice(0, 22);
  const count = fingerprintCounts.get(digest) ?? 0;
  fingerprintCounts.set(digest, count + 1);
  return `${digest}.${count}`;
}

/** Records the copy that this thread made of another thread's value. */
export function adopt<T extends Identified>(id: string, value: T): T {
  ids.set(value, id);
  values.set(id, value);
  return value;
}

export function identified<T extends Identified>(id: string): T | undefined {
  return values.get(id) as T | undefined;
}

/** Whether this is the original, which nothing that arrives may change. */
export function isOriginal(value: Identified): boolean {
  return own.has(value);
}
