import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { blockOnLocalReads, openFile } from '../src';

const folder = mkdtempSync(join(tmpdir(), 'firesteel-reads-'));
const path = join(folder, 'letters');
writeFileSync(path, 'abcdefgh');
afterAll(() => rmSync(folder, { recursive: true }));

describe.each([
  ['in the background', () => {}],
  ['blocking', blockOnLocalReads],
])('reads %s', (_, choose) => {
  beforeAll(choose);

  test('give ranges, cut at the end of the file, until it is closed', async () => {
    const file = await openFile(path);
    const ranges = await Promise.all([file.read(1, 3), file.read(6, 9), file.read(20, 1)]);
    expect(ranges.map(String)).toEqual(['bcd', 'gh', '']);
    await file.close();
    await file.close();
    await expect(file.read(0, 1)).rejects.toThrow(`Cannot read ${path}`);
  });

  test('name a missing file', async () => {
    await expect(openFile(join(folder, 'gone'))).rejects.toMatchObject({
      condition: 'FAILED_READ_FILE.FILE_NOT_EXIST',
    });
  });

  test('let timers fire', async () => {
    const file = await openFile(path);
    let hasFired = false;
    setTimeout(() => (hasFired = true), 1);
    for (let reads = 0; !hasFired && reads < 1e6; reads++) await file.read(0, 1);
    await file.close();
    expect(hasFired).toBe(true);
  });
});
