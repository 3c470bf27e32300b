import { randomBytes } from 'node:crypto';
import { expect } from 'vitest';
import { spark } from './session';

/** A name that no other test, or earlier run against the same server, has used. */
export function freshName() {
  return `t${randomBytes(6).toString('hex')}`;
}

/** Every value as SQL prints it, so that nothing is rounded on the way, in the order of the first column. */
export async function textOf(frame) {
  const columns = (await frame.columns()).map((name) => `\`${name.replaceAll('`', '``')}\``);
  const casts = columns.map((column, index) => `CAST(${column} AS STRING) AS c${index}`);
  const rows = await frame
    .orderBy(columns[0])
    .selectExpr(...casts)
    .collect();
  return rows.map(Object.values);
}

export function numbers(count: number, partitions = 3) {
  return spark.range(0, count, 1, partitions).selectExpr('id', "concat('row ', id) AS label");
}

export async function expectNumbers(frame, count: number) {
  const totals = frame.selectExpr(
    'count(*) AS rows',
    'count(DISTINCT id) AS ids',
    "sum(IF(label = concat('row ', id), id, 0)) AS sum",
  );
  expect(await totals.collect()).toEqual([
    { rows: count, ids: count, sum: (count * (count - 1)) / 2 },
  ]);
}

export async function failureOf(work: PromiseLike<unknown>) {
  const error = await work.then(
    () => undefined,
    (thrown) => thrown,
  );
  expect(error?.name, String(error)).toBe('SparkError');
  return error;
}
