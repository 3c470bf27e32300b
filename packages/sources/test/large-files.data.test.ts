/** Files that are larger than what a worker may hold, or than V8's longest string. */
import { constants } from 'node:buffer';
import { execFile } from 'node:child_process';
import { appendFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { python } from './support/python';
import { file, folder, guessed, tuplesOf } from './support/session';

const timeout = 600_000;

/** Runs a query in a process of its own. Gives its rows or its error, and its peak memory in MB. */
async function measured(query: string) {
  const script = `
    const { SparkSession } = require('firesteel');
    const spark = SparkSession.builder.master('local[1]').config('spark.memory.limit', '256m').getOrCreate();
    let peak = 0;
    setInterval(() => (peak = Math.max(peak, process.memoryUsage.rss())), 5).unref();
    spark.sql(process.argv[1]).collect().then((rows) => rows.map(Object.values), (error) => error.message)
      .then((result) => console.log(JSON.stringify([result, peak / 2 ** 20])));`;
  return JSON.parse((await promisify(execFile)(process.execPath, ['-e', script, query])).stdout);
}

test('a JSON array longer than any string streams', { timeout }, async () => {
  const path = file('[{"n":0}', 'long.json');
  const block = `,{"n":1,"text":"${'x'.repeat(1000)}"}`.repeat(10_000);
  const blocks = Math.ceil(constants.MAX_STRING_LENGTH / block.length);
  for (let i = 0; i < blocks; i++) appendFileSync(path, block);
  appendFileSync(path, ']');
  const [rows, peak] = await measured(`SELECT sum(n) FROM '${path}'`);
  expect(rows).toEqual([[10_000 * blocks]]);
  expect(peak).toBeLessThan(300);
});

test('a quote that is never closed stops at the limit', { timeout }, async () => {
  const path = file(`a,b\n1,2\n3,4\n5,"open\n${'6,7890123456\n'.repeat(12_000_000)}`);
  const [message, peak] = await measured(`SELECT count(*) FROM '${path}'`);
  expect(message).toMatch(/line 4: a record is over 64 MB long/);
  expect(peak).toBeLessThan(400);
});

test('a large row group is read in parts', { timeout }, async () => {
  const program = `
import sys, pyarrow as pa, pyarrow.compute as pc, pyarrow.parquet as pq
n = pa.array(range(2_000_000), pa.int64())
text = pc.utf8_lpad(n.cast(pa.string()), 150, '.')
odd = pc.if_else(pc.equal(pc.bit_wise_and(n, 1), 1), pc.bit_wise_and(n, 255), None)
lists = pa.ListArray.from_arrays(pa.array(range(2_000_001), pa.int32()), text)
table = pa.table({'n': n, 'text': text, 'odd': odd, 'lists': lists})
pq.write_table(table, sys.argv[1] + '/v1.parquet', row_group_size=len(n), compression='zstd')
pq.write_table(table.select(['n', 'odd']), sys.argv[1] + '/v2.parquet', row_group_size=len(n),
  data_page_version='2.0', use_dictionary=False, column_encoding='DELTA_BINARY_PACKED')`;
  await python(program, folder);
  const aligned = 'count_if(odd <=> IF(n % 2 = 1, n % 256, NULL))';
  const [rows, peak] = await measured(
    `SELECT ${aligned}, count_if(text = lists[0] AND endswith(text, string(n))) FROM '${folder}/v1.parquet'`,
  );
  expect(rows).toEqual([[2_000_000, 2_000_000]]);
  // Decoded at once, its text alone would take 600 MB.
  expect(peak).toBeLessThan(600);
  expect(await tuplesOf(guessed(`${folder}/v2.parquet`).selectExpr(aligned))).toEqual([
    [2_000_000],
  ]);
});
