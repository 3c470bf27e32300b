import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { SparkSession } from 'firesteel';
import { afterAll } from 'vitest';
import { testMaster } from '../../../api/test/support/master';

export const folder = mkdtempSync(join(tmpdir(), 'firesteel-sources-'));
export const spark = SparkSession.builder
  .master(testMaster())
  .config('spark.sql.warehouse.dir', join(folder, 'warehouse'))
  .getOrCreate();

afterAll(async () => {
  await spark.stop();
  rmSync(folder, { recursive: true, force: true });
});

let count = 0;

/** Writes a file, under a fresh name unless one is given, and returns its path. */
export function file(content: string | Uint8Array, name = `${count++}.csv`) {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

/** `FROM 'path'`, which works out the format, the header and the types. */
export function guessed(path: string) {
  return spark.sql(`SELECT * FROM '${path}'`);
}

export async function typesOf(frame) {
  return (await frame.schema()).simpleString();
}

export async function tuplesOf(frame) {
  return (await frame.collect()).map(Object.values);
}
