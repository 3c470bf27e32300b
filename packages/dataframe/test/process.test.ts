import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';

function run(body: string) {
  const script = `const { SparkSession } = require('firesteel');
    const spark = SparkSession.builder.master('local').getOrCreate();
    ${body}`;
  const cwd = join(import.meta.dirname, '../../..');
  return spawnSync(process.execPath, ['-e', script], { cwd, encoding: 'utf8' });
}

test('a failed command that nobody looks at is an unhandled rejection', () => {
  const { status, stderr } = run("spark.sql('DROP VIEW absent');");
  expect([status, stderr]).toEqual([1, expect.stringContaining('TABLE_OR_VIEW_NOT_FOUND')]);
});

test('a script that never calls stop still exits, and a stopped session says so', () => {
  const { status, stdout } = run(`spark.range(3).count().then(async (count) => {
    await spark.stop();
    await spark.range(1).count().catch((error) => console.log(count, error.condition));
    await SparkSession.builder.getOrCreate().range(5).count().then(console.log);
  });`);
  expect([status, stdout]).toEqual([0, '3 NO_ACTIVE_SESSION\n5\n']);
});

test('under require, toArrow gives a table that the required apache-arrow can write', () => {
  const { stdout } = run(`spark.range(0, 4, 1, 2).toArrow().then((table) => {
    const { tableFromIPC, tableToIPC } = require('apache-arrow');
    console.log(tableFromIPC(tableToIPC(table)).getChild('id').toArray().join());
  });`);
  expect(stdout).toBe('0,1,2,3\n');
});
