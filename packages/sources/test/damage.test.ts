/** Whatever is done to a file's bytes, reading it gives rows or a SparkError. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { DuckDBInstance } from '@duckdb/node-api';
import fc from 'fast-check';
import { SparkError } from 'firesteel';
import { beforeAll, expect, test } from 'vitest';
import { onCluster } from '../../api/test/support/master';
import { file, folder, guessed, spark } from './support/session';

const numRuns = Number(process.env.MUTATIONS ?? (onCluster ? 3 : 25));
const FLAT = `SELECT i::INT AS n, i * 3000000000 AS big, i / 7 AS x, (i * 1.25)::DECIMAL(22, 2) AS amount,
  nullif('"é' || (i % 3), '"é1') AS s, 'row ' || i AS label, DATE '2024-01-01' + i::INT AS day, i % 2 = 0 AS even
  FROM range(40) AS numbers(i)`;
const NESTED = `SELECT n, [s, s] AS list, {'x': x, 'day': day} AS struct, MAP {label: n} AS map FROM (${FLAT})`;
const SAMPLES = {
  'flat.csv': `(${FLAT}) TO '$path'`,
  'flat.csv.zst': `(${FLAT}) TO '$path'`,
  'lines.json': `(${NESTED}) TO '$path'`,
  'array.json': `(${NESTED}) TO '$path' (ARRAY true)`,
  'plain.parquet': `(${FLAT}) TO '$path' (COMPRESSION uncompressed)`,
  'snappy.parquet': `(${FLAT}) TO '$path'`,
  'delta.parquet': `(${FLAT}) TO '$path' (COMPRESSION zstd, PARQUET_VERSION v2)`,
  'nested.parquet': `(${NESTED}) TO '$path' (COMPRESSION uncompressed)`,
};

beforeAll(async () => {
  spark.sparkContext.setLogLevel('ERROR');
  const duck = await (await DuckDBInstance.create()).connect();
  for (const [name, copy] of Object.entries(SAMPLES)) {
    await duck.run(`COPY ${copy.replace('$path', join(folder, name))}`);
  }
  duck.closeSync();
  file(gzipSync(readFileSync(join(folder, 'lines.json'))), 'lines.json.gz');
});

const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 0x7f, 0xff, ...Buffer.from('",\n{}[]\\')));
const mutation = fc.record({
  place: fc.noBias(fc.nat()),
  removed: fc.constantFrom(1, 1, 1, 1, 1, 1, 0, 2, Infinity),
  byte,
});

function mutated(original: Buffer, mutations) {
  return mutations.reduce((bytes: Buffer, { place, removed, byte }) => {
    const at = place % bytes.length;
    return Buffer.concat([bytes.subarray(0, at), Buffer.of(byte), bytes.subarray(at + removed)]);
  }, original);
}

let count = 0;

test.each([...Object.keys(SAMPLES), 'lines.json.gz'])('%s', { timeout: 600_000 }, async (name) => {
  const original = readFileSync(join(folder, name));
  const property = fc.asyncProperty(
    fc.array(mutation, { minLength: 1, maxLength: 3 }),
    async (changes) => {
      const path = file(mutated(original, changes), `${count++}-${name}`);
      const error = await guessed(path)
        .collect({ exact: true })
        .then(
          () => undefined,
          (thrown) => thrown,
        );
      if (error === undefined) return;
      expect(error).toBeInstanceOf(SparkError);
      // The file is at fault, so the message must name it and not blame us or a task.
      expect(error.message).toMatch(new RegExp(`${path}|DATETIME_OVERFLOW`));
    },
  );
  await fc.assert(property, { numRuns, endOnFailure: true });
  expect(await guessed(join(folder, name)).count()).toBe(40);
});
