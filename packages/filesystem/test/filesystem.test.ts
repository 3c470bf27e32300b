import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import {
  createStagedFile,
  listFiles,
  readLineBlocks,
  readWholeFile,
  splitFile,
  writeOutput,
} from '../src';

const root = mkdtempSync(join(tmpdir(), 'firesteel files '));
afterAll(() => rmSync(root, { recursive: true }));

function write(name, content = '') {
  const path = join(root, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

describe('listing', () => {
  const names = [
    'b.txt',
    'a.txt',
    'a (1).csv',
    '[x].txt',
    '_SUCCESS',
    '.crc',
    '_k=1/c.txt',
    'd/e.txt',
  ];
  for (const name of names) write(`in/${name}`);
  const folder = join(root, 'in');
  const list = async (path) => (await listFiles([path])).map((file) => relative(folder, file.path));

  test.each([
    ['', ['[x].txt', '_k=1/c.txt', 'a (1).csv', 'a.txt', 'b.txt', 'd/e.txt']],
    ['?.txt', ['a.txt', 'b.txt']],
    ['[!a].txt', ['b.txt']],
    ['*(1).{csv,json}', ['a (1).csv']],
    ['*/e.txt', ['d/e.txt']],
    ['[x].txt', ['[x].txt']],
    ['_SUCCESS', ['_SUCCESS']],
  ])('of "%s"', async (glob, expected) => {
    expect(await list(join(folder, glob))).toEqual(expected);
  });

  test('takes URLs, and refuses what it cannot find or reach', async () => {
    expect(await list(pathToFileURL(join(folder, 'a (1).csv')))).toEqual(['a (1).csv']);
    await expect(list(join(folder, '*.parquet'))).rejects.toThrow('PATH_NOT_FOUND');
    await expect(list('')).rejects.toThrow('INVALID_PATH');
    await expect(list('unknown://place/file')).rejects.toThrow('UNSUPPORTED_FEATURE.FILE_SYSTEM');
  });
});

describe('lines', () => {
  async function blocksOf(path, splitSize) {
    const [file] = await listFiles([path]);
    const blocks = [];
    for (const split of splitFile(file, splitSize)) {
      for await (const block of readLineBlocks(split, () => {})) blocks.push(String(block));
    }
    return blocks;
  }
  const linesOf = (text) =>
    (text.match(/[^\r\n]*(\r\n|\r|\n)|[^\r\n]+/g) ?? []).map((line) => line.trimEnd());

  test('are each read once and whole, however the file is split', async () => {
    const text = fc.string({ unit: fc.constantFrom('a', 'é', '😀', '\r', '\n', '\r\n') });
    const property = fc.asyncProperty(
      text,
      fc.integer({ min: 1, max: 9 }),
      async (content, size) => {
        const blocks = await blocksOf(write('lines.txt', content), size);
        expect(blocks.flatMap(linesOf)).toEqual(linesOf(content));
      },
    );
    await fc.assert(property);
  });

  test('may be longer than a block, and end across two', async () => {
    const content = `${'a'.repeat(2 ** 21 - 1)}\r\nb\n`;
    for (const size of [2 ** 20, 2 ** 30]) {
      const blocks = await blocksOf(write('long.txt', content), size);
      expect(blocks.flatMap(linesOf).map((line) => line.length)).toEqual([2 ** 21 - 1, 1]);
    }
  });

  test.each([
    ['mark.txt', Buffer.from('\ufeffé\nb')],
    ['little.txt', Buffer.from('\ufeffé\nb', 'utf16le')],
    ['big.txt', Buffer.from('\ufeffé\nb', 'utf16le').swap16()],
    ['packed.txt.gz', gzipSync('\ufeffé\nb')],
  ])('of %s come as bare UTF-8', async (name, content) => {
    expect((await blocksOf(write(name, content), 2)).join('')).toBe('é\nb\n');
  });

  test('of a damaged or unknown archive are refused', async () => {
    const cut = write('cut.gz', gzipSync('abc').subarray(0, -5));
    await expect(blocksOf(cut, 9)).rejects.toThrow('is damaged');
    await expect(blocksOf(write('a.xz', 'x'), 9)).rejects.toThrow('CODEC_NOT_AVAILABLE');
  });
});

describe('output', () => {
  const parent = join(root, 'out');
  const folder = join(parent, 'table');
  const content = () => readdirSync(parent, { recursive: true }).sort();

  async function stage(output, name, text) {
    const file = await createStagedFile(output, name);
    await file.write(text);
    return file.finish();
  }
  const save = (mode, name) =>
    writeOutput(folder, mode, async (output) => {
      await stage(output, name, 'a failed attempt');
      return [await stage(output, name, name)];
    });

  test('obeys each mode, and publishes only what the tasks returned', async () => {
    await save('error', 'a');
    await expect(save('error', 'b')).rejects.toThrow('PATH_ALREADY_EXISTS');
    await save('ignore', 'b');
    await save('append', 'k=1/c.gz');
    expect(content()).toEqual(
      ['', '/_SUCCESS', '/a', '/k=1', '/k=1/c.gz'].map((name) => `table${name}`),
    );
    expect(String(await readWholeFile(join(folder, 'k=1/c.gz')))).toBe('k=1/c.gz');
    await save('overwrite', 'd');
    expect(content()).toEqual(['table', 'table/_SUCCESS', 'table/d']);
  });

  test('keeps the old content if the write fails', async () => {
    await save('overwrite', 'd');
    await expect(save('overwrite', '../escape')).rejects.toThrow('INVALID_PATH');
    expect(content()).toEqual(['table', 'table/_SUCCESS', 'table/d']);
    expect(readFileSync(join(folder, 'd'), 'utf8')).toBe('d');
  });
});
