import { randomBytes } from 'node:crypto';
import { createWriteStream, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { afterAll, describe, expect, test } from 'vitest';
import { compressionOf, loadBlockZstd, readWholeFile } from '../src';

const folder = mkdtempSync(join(tmpdir(), 'firesteel-codecs-'));
afterAll(() => rmSync(folder, { recursive: true }));

async function write(name: string, ...pieces: (string | Buffer)[]) {
  const path = join(folder, name);
  await pipeline(pieces, compressionOf(path).compressor(), createWriteStream(path));
  return path;
}

const text = Array.from({ length: 2000 }, (_, line) => `line ${line * line}\n`).join('');

describe.each(['gz', 'zst', 'bz2'])('.%s', (extension) => {
  test('reads what it wrote, across many blocks', async () => {
    const pieces = [Buffer.from(text), Buffer.alloc(2_500_000, 'a'), randomBytes(300_000)];
    const content = await readWholeFile(await write(`large.${extension}`, ...pieces));
    expect(content.equals(Buffer.concat(pieces))).toBe(true);
  });

  test('an empty file has a frame', async () => {
    const path = await write(`empty.${extension}`);
    expect(readFileSync(path).length).toBeGreaterThan(0);
    expect(await readWholeFile(path)).toHaveLength(0);
  });

  test('reads files that were joined end to end, several at a time', async () => {
    const parts = await Promise.all([write(`a.${extension}`, text), write(`b.${extension}`, 'z')]);
    const path = join(folder, `joined.${extension}`);
    writeFileSync(path, Buffer.concat(parts.map((part) => readFileSync(part))));
    const contents = await Promise.all([path, parts[0]].map(readWholeFile));
    expect(contents.map(String)).toEqual([`${text}z`, text]);
  });

  test('notices a file that is cut short, or is something else', async () => {
    const whole = readFileSync(await write(`whole.${extension}`, text));
    const path = join(folder, `cut.${extension}`);
    const cuts = [3, 9, whole.length >> 1, whole.length - 1].map((end) => whole.subarray(0, end));
    for (const bytes of [...cuts, Buffer.from(text)]) {
      writeFileSync(path, bytes);
      await expect(readWholeFile(path)).rejects.toThrow(/FAILED_READ_FILE.*cut\.\w+ is damaged/);
    }
  });
});

test('zstd compresses a value in one call', async () => {
  const zstd = await loadBlockZstd();
  const bytes = Buffer.from(text.repeat(20));
  const compressed = zstd.compress(bytes);
  expect(bytes.equals(zstd.decompress(compressed))).toBe(true);
  expect(() => zstd.decompress(compressed.subarray(0, -1))).toThrow('ends too soon');
});

test('zstd notices a wrong checksum, and passes over skippable frames', async () => {
  const zstd = await loadBlockZstd();
  // An empty frame with a checksum, as the zstd command writes it.
  const frame = Buffer.from('28b52ffd240001000099e9d851', 'hex');
  const skippable = Buffer.from('502a4d18020000000000', 'hex');
  const joined = Buffer.concat([skippable, frame, zstd.compress(Buffer.from('z'))]);
  expect(Buffer.from(zstd.decompress(joined)).toString()).toBe('z');
  frame[frame.length - 1] ^= 1;
  expect(() => zstd.decompress(frame)).toThrow('fails its checks');
});
