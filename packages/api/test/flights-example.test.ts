import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { DuckDBInstance } from '@duckdb/node-api';
import { expect, test } from 'vitest';

const data = 'node_modules/vega-datasets/data';

test('the main example prints what DuckDB makes of the same files', async () => {
  const command = ['--import', 'tsx', 'examples/flights.ts'];
  const { stdout } = await promisify(execFile)(process.execPath, command);

  const duck = await (await DuckDBInstance.create()).connect();
  const expected = await duck.runAndReadAll(`
    SELECT iata, city || ', ' || state, count(*)::VARCHAR, round(avg(delay), 1)::VARCHAR
    FROM '${data}/flights-3m.parquet' JOIN '${data}/airports.csv' ON origin = iata
    GROUP BY ALL HAVING count(*) >= 10000 ORDER BY avg(delay) DESC LIMIT 5`);
  const printed = stdout
    .split('\n')
    .filter((line) => line.startsWith('|'))
    .map((line) =>
      line
        .split('|')
        .slice(1, -1)
        .map((cell) => cell.trim()),
    );
  expect(printed).toEqual([['code', 'place', 'flights', 'minutes'], ...expected.getRows()]);
  expect(stdout).toContain('Arrow: 5 rows of code: Utf8');
});
