import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll } from 'vitest';

/** A folder that is removed after the file's tests. */
export function temporaryFolder() {
  const root = mkdtempSync(join(tmpdir(), 'firesteel test '));
  afterAll(() => rmSync(root, { recursive: true, force: true }));
  const path = (name: string) => join(root, name);
  function write(name: string, content: string | Uint8Array) {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), content);
    return path(name);
  }
  return { root, path, write };
}

/** For results whose order is not promised. */
export function unordered<T>(records: Iterable<T>): T[] {
  return [...records].sort((a, b) => {
    const [left, right] = [JSON.stringify(a), JSON.stringify(b)];
    return Number(left > right) - Number(left < right);
  });
}

/** The error that an action rejects with. */
export function failureOf(action: Promise<unknown>) {
  return action.then(
    () => Promise.reject(new Error('The action succeeded.')),
    (error) => error,
  );
}

export const COMMA_OUTSIDE_QUOTES = /,(?=(?:[^"]*"[^"]*")*[^"]*$)/;
