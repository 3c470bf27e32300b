import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { FRESH_MEMORY, valuesOf } from '@firesteel/columnar';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { decodeFlatChunk } from '../src/parquet/pages';
import { chunksOf, compareDecoders } from './support/pages';

const folder = mkdtempSync(join(tmpdir(), 'firesteel-pages-'));
afterAll(() => rmSync(folder, { recursive: true }));
const duck = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();

const TYPES = ['INT', 'BIGINT', 'FLOAT', 'DOUBLE', 'DECIMAL(9,1)', 'DECIMAL(30,2)', 'VARCHAR'];
const SHAPES = ['range', '-range % 37', 'nullif(range % 5, 0)', 'if(range % 3 = 0, range, NULL)'];

async function write(rows, compression) {
  const columns = SHAPES.flatMap((shape) => TYPES.map((type) => `(${shape})::${type}`));
  columns.push(
    'hash(range)::HUGEINT::DECIMAL(38,0)',
    '(hash(range % 9) >> 1)::BIGINT',
    'NULL::VARCHAR',
    "repeat(repeat('ab', range % 11) || chr(65 + range::INT % 23), range % 40)",
    'repeat(md5(range::VARCHAR), range % 4)',
  );
  const list = columns.map((column, i) => `${column} AS c${i}`);
  const path = join(folder, `${rows}-${compression}.parquet`);
  await duck.run(
    `COPY (SELECT ${list} FROM range(${rows})) TO '${path}' (COMPRESSION ${compression})`,
  );
  return { path, columnCount: columns.length };
}

test.each([
  [1, 'snappy'],
  [5000, 'snappy'],
  [5000, 'uncompressed'],
  [700, 'zstd'],
  [700, 'gzip'],
])('agrees with parquet-wasm on %i rows, %s', async (rows, compression) => {
  const { path, columnCount } = await write(rows, compression);
  expect(await compareDecoders(path)).toBe(columnCount);
});

test('a damaged chunk gives an error or the right number of readable rows', async () => {
  const chunks = await chunksOf((await write(300, 'uncompressed')).path);
  chunks.push(...(await chunksOf((await write(300, 'snappy')).path)));
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...chunks),
      fc.nat(),
      fc.nat(255),
      async (chunk, place, byte) => {
        const bytes = Uint8Array.from(chunk.bytes);
        bytes[place % bytes.length] = byte;
        let vector;
        try {
          vector = await decodeFlatChunk(chunk.column, bytes, {
            rows: chunk.rows,
            memory: FRESH_MEMORY,
          });
        } catch {
          return;
        }
        if (vector)
          expect(valuesOf(vector).filter((value) => value !== undefined)).toHaveLength(300);
      },
    ),
    { numRuns: 1500 },
  );
});
