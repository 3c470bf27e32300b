import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as arrow from 'apache-arrow';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { onCluster } from '../../api/test/support/master';
import { EVERY_TYPE } from './support/arrow';
import { file, folder, guessed, spark, tuplesOf } from './support/session';

const everything = spark.sql(EVERY_TYPE);
let count = 0;

async function written(frame, options = {}) {
  const path = join(folder, `arrow-${count++}`);
  await frame.write.options(options).arrow(path);
  return join(
    path,
    readdirSync(path).find((name) => name.startsWith('part'))!,
  );
}

describe.each([false, true])('with stream = %s', (stream) => {
  test.each(['none', 'lz4', 'zstd'])('every type comes back under %s', async (compression) => {
    const path = await written(everything, { stream, compression });
    expect(path).toMatch(stream ? /\.arrows$/ : /\.arrow$/);
    expect(await guessed(path).dtypes()).toEqual(await everything.dtypes());
    expect(await guessed(path).collect({ exact: true })).toEqual(
      await everything.collect({ exact: true }),
    );
  });

  test('no rows keep their columns', async () => {
    const frame = spark.read.arrow(await written(everything.filter('false'), { stream }));
    expect([await frame.columns(), await frame.count()]).toEqual([await everything.columns(), 0]);
  });
});

test('a long record batch is read in parts, and only its columns that are asked for', async () => {
  const ids = Int32Array.from({ length: 70_000 }, (_, i) => i);
  const words = arrow.vectorFromArray(Array.from(ids, (id) => `w${id % 3}`));
  const times = arrow.makeVector(
    arrow.makeData({ type: new arrow.TimeSecond(), data: ids.slice() }),
  );
  const table = new arrow.Table({ times, id: arrow.makeVector(ids), words });
  const path = file(arrow.tableToIPC(table, 'file'), 'long.feather');
  await expect(guessed(path).count()).rejects.toThrow(
    /`times` of .*long.feather holds Arrow's Time32<SECOND>/,
  );
  const frame = spark.read.schema('words STRING, ID BIGINT, absent DATE').arrow(path);
  expect(await tuplesOf(frame.filter('id IN (1, 69998)'))).toEqual([
    ['w1', 1, null],
    ['w2', 69_998, null],
  ]);
  await expect(spark.read.schema('words INT').arrow(path).collect()).rejects.toThrow(
    /is STRING, which cannot be read as INT/,
  );
});

test('a stream may replace its dictionary', async () => {
  const type = new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8());
  const batches = [
    ['a', 'b', 'a'],
    ['c', null],
  ].flatMap((words) => new arrow.Table({ word: arrow.vectorFromArray(words, type) }).batches);
  const bytes = arrow.RecordBatchStreamWriter.writeAll(batches).toUint8Array(true);
  expect((await tuplesOf(guessed(file(bytes, 'words.arrows')))).flat()).toEqual([
    'a',
    'b',
    'a',
    'c',
    null,
  ]);
});

test.each([
  ['id,name\n1,ada\n', /starts with neither ARROW1 nor/],
  ['FEA1\0\0\0\0', /Feather's first version/],
  ['ARROW1\0\0 and no more', /no footer/],
])('says what a file is not: %j', async (content, message) => {
  await expect(guessed(file(content, 'other.arrow')).collect()).rejects.toThrow(message);
});

test.each([{}, { stream: true, compression: 'lz4' }, { compression: 'zstd' }])(
  'a damaged file gives rows or a SparkError: %j',
  async (options) => {
    const bytes = readFileSync(await written(everything, options));
    const change = fc.tuple(fc.nat(bytes.length - 1), fc.nat(255));
    await fc.assert(
      fc.asyncProperty(fc.array(change, { minLength: 1, maxLength: 3 }), async (changes) => {
        const damaged = Buffer.from(bytes);
        for (const [at, byte] of changes) damaged[at] = byte;
        const outcome = await spark.read
          .arrow(file(damaged, `damaged-${count++}.arrow`))
          .collect({ exact: true })
          .catch((error) => error);
        if (Array.isArray(outcome)) return;
        expect(outcome.name).toBe('SparkError');
        expect(outcome.condition).not.toMatch(/INTERNAL_ERROR|TASK_FAILED/);
      }),
      { numRuns: onCluster ? 3 : 25 },
    );
  },
);
