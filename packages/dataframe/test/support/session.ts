import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SparkSession } from 'firesteel';
import { afterAll, vi } from 'vitest';
import { testMaster } from '../../../api/test/support/master';

const warehouse = mkdtempSync(join(tmpdir(), 'firesteel-frames-'));

/** A session for one test file. */
export function startSession() {
  const spark = SparkSession.builder
    .master(testMaster())
    .config('spark.sql.warehouse.dir', warehouse)
    .getOrCreate();
  afterAll(async () => {
    await spark.stop();
    rmSync(warehouse, { recursive: true, force: true });
  });
  return spark;
}

export async function tuplesOf(frame) {
  return (await frame.collect()).map(Object.values);
}

export async function printedBy(action: () => Promise<void>) {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  try {
    await action();
    return log.mock.calls.join('\n');
  } finally {
    log.mockRestore();
  }
}
