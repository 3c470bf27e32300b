import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { buildSync } from 'esbuild';
import { afterAll, afterEach, describe, expect, test, vi } from 'vitest';
import { createStagedFile, listFiles, writeOutput, writeSingleFile } from '../src';
import { fileSystemOf } from '../src/paths';
import { CHANGES, contentOf, save } from './support/changes';

const root = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'firesteel-commit-')));
afterAll(() => fs.rmSync(root, { recursive: true }));
afterEach(() => {
  vi.restoreAllMocks();
  syncBuiltinESMExports();
});

let count = 0;
const newPlace = () => join(root, String(count++), 'table');
const leftovers = (place) =>
  fs
    .readdirSync(dirname(place), { recursive: true })
    .filter((name) => /\.staging-|_commit-/.test(String(name)));

describe('a process that is killed', () => {
  const program = join(root, 'killed.cjs');
  const entryPoints = [join(import.meta.dirname, 'support/killed.ts')];
  const external = ['picomatch', 'iconv-lite', '@hpcc-js/*', 'bzip2-wasm'];
  buildSync({
    entryPoints,
    outfile: program,
    bundle: true,
    platform: 'node',
    external,
    logLevel: 'error',
  });

  test.each(Object.keys(CHANGES))(
    'before each step of %s leaves the old data or the new',
    async (name) => {
      const { prepare, before, after } = CHANGES[name];
      const seen = new Set();
      for (let step = 0, isKilled = true; isKilled; step++) {
        const place = newPlace();
        await prepare(place);
        const { signal, stderr } = spawnSync(process.execPath, [
          program,
          name,
          place,
          String(step),
        ]);
        expect(String(stderr)).toBe('');
        isKilled = signal === 'SIGKILL';

        // Readers and writers take turns at being the first to find the remains.
        if (step % 2 === 0) await save(place, 'ignore', before);
        const found = await contentOf(place);
        expect(isKilled ? [before, after] : [after]).toContainEqual(found);
        seen.add(String(found));
        await save(place, 'ignore', found);
        expect(await contentOf(place)).toEqual(found);
        expect(leftovers(place)).toEqual([]);
      }
      expect(seen.size).toBe(2);
    },
  );
});

describe('writes at the same time', () => {
  test('all land if they append, also to a new folder', async () => {
    const place = newPlace();
    const values = ['k=1/a', 'k=1/b', 'k=2/c', 'k=3/d'];
    await Promise.all(values.map((value) => save(place, 'append', [value])));
    await Promise.all(values.map((value) => save(place, 'append', [`${value}2`])));
    expect(await contentOf(place)).toEqual(values.flatMap((value) => [value, `${value}2`]));
    expect(leftovers(place)).toEqual([]);
  });

  test.each([
    ['the folder', undefined],
    ['a partition', () => (name) => name.startsWith('k=1/')],
  ])('that overwrite %s leave one winner, and readers never see a mix', async (_, scope) => {
    const place = newPlace();
    const versions = [...'abcdefghijkl'].map((id) => [1, 2, 3].map((n) => `k=1/${id}${n}`));
    await save(place, 'error', versions[0]);
    let isDone = false;
    const writes = Promise.all(
      [0, 1, 2].map(async (writer) => {
        for (const version of versions.slice(4 * writer, 4 * writer + 4))
          await save(place, 'overwrite', version, scope);
      }),
    ).finally(() => (isDone = true));
    while (!isDone) expect(versions).toContainEqual(await contentOf(place));
    await writes;
    expect(versions).toContainEqual(await contentOf(place));
    expect(leftovers(place)).toEqual([]);
  });

  test('take a folder that another has just moved aside as movable', async () => {
    const gone = join(tmpdir(), `firesteel-moved-aside-${process.pid}`);
    expect(await fileSystemOf(gone).folders.isMovable(gone)).toBe(true);
  });

  test('that each want a new folder have one succeed', async () => {
    const place = newPlace();
    const results = await Promise.allSettled(
      ['a', 'b', 'c'].map((id) => save(place, 'error', [id])),
    );
    expect(results.filter(({ status }) => status === 'fulfilled')).toHaveLength(1);
    expect(await contentOf(place)).toHaveLength(1);
  });
});

describe('a journal', () => {
  const NAME = '_commit-0123456789abcdef-0123456789ab-1.json';

  async function tableWith(journal) {
    const place = newPlace();
    await save(place, 'error', ['k=1/a', 'k=1/b']);
    const hidden = fs
      .readdirSync(join(place, 'k=1'))
      .sort()
      .slice(1)
      .map((name) => `k=1/${name}`);
    fs.writeFileSync(
      join(place, NAME),
      JSON.stringify({ version: 1, state: 'pending', hidden, ...journal }),
    );
    return place;
  }

  test('is honoured by reads of a partition and of a glob, and left to its writer', async () => {
    const place = await tableWith({});
    for (const path of ['', '/k=1', '/*/*', '/../*/k=1/*'])
      expect(await listFiles([place + path])).toHaveLength(1);
    await save(place, 'append', ['k=1/c']);
    expect(await contentOf(place)).toEqual(['k=1/a', 'k=1/c']);
    expect(fs.existsSync(join(place, NAME))).toBe(true);
  });

  test.each([
    [{ version: 2 }, 'UNSUPPORTED_JOURNAL_VERSION'],
    [{ state: 'other' }, 'CORRUPTED_JOURNAL'],
    [{ state: 'committed', hidden: ['../outside'] }, 'CORRUPTED_JOURNAL'],
  ])('with %j stops readers and writers', async (journal, condition) => {
    const place = await tableWith(journal);
    await expect(listFiles([place])).rejects.toMatchObject({ condition });
    await expect(save(place, 'append', ['c'])).rejects.toMatchObject({ condition });
  });
});

describe('a write', () => {
  test('on a full disk says so, and leaves the old data', async () => {
    const place = newPlace();
    await save(place, 'error', ['a']);
    vi.spyOn(fs.default, 'writeFileSync').mockImplementation(() => {
      throw Object.assign(new Error('no space'), { code: 'ENOSPC' });
    });
    syncBuiltinESMExports();
    for (const name of ['b', 'b.gz']) {
      await expect(save(place, 'overwrite', [name])).rejects.toThrow(
        /Cannot write .*table\/b.*The disk is full/,
      );
    }
    expect(await contentOf(place)).toEqual(['a']);
    expect(leftovers(place)).toEqual([]);
  });

  test('takes back an append whose files cannot all be published', async () => {
    const place = newPlace();
    await save(place, 'error', ['a']);
    const appending = writeOutput(place, 'append', async (output) => {
      const file = await (await createStagedFile(output, 'k=1/b')).finish();
      return [file, { name: 'lost', stagedPath: `${file.stagedPath}-lost` }];
    });
    await expect(appending).rejects.toThrow('TASK_WRITE_FAILED');
    expect(fs.readdirSync(place)).toHaveLength(2);
  });

  test('gives an attempt that outlives it nowhere to write', async () => {
    const place = newPlace();
    let kept;
    await writeOutput(place, 'error', async (output) => ((kept = output), []));
    await expect(createStagedFile(kept, 'late')).rejects.toThrow('does not find the folder');
    expect(leftovers(place)).toEqual([]);
  });

  test('goes through a link, and keeps it', async () => {
    const [place, link] = [newPlace(), join(root, 'link')];
    await save(place, 'error', ['a']);
    fs.symlinkSync(place, link);
    await save(link, 'overwrite', ['b']);
    expect(await contentOf(place)).toEqual(['b']);
    expect(fs.lstatSync(link).isSymbolicLink()).toBe(true);
  });

  test('does not overwrite the working folder, the home folder, or what holds them', async () => {
    const place = newPlace();
    const [work, home, link] = [
      join(place, 'work/deep'),
      join(place, 'homes/me'),
      join(place, 'link'),
    ];
    for (const folder of [work, home]) fs.mkdirSync(folder, { recursive: true });
    fs.symlinkSync(home, link);
    const previous = process.cwd();
    process.chdir(work);
    vi.stubEnv('HOME', home);
    try {
      for (const path of [work, dirname(work), home, dirname(home), link]) {
        await expect(save(path, 'overwrite', [])).rejects.toThrow('UNSUPPORTED_OVERWRITE.PATH');
        await expect(writeSingleFile(path, 'overwrite', async () => [])).rejects.toThrow(
          'It is a folder',
        );
      }
    } finally {
      process.chdir(previous);
      vi.unstubAllEnvs();
    }
  });
});
