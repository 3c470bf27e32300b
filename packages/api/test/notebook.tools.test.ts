import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { installBuild, linkPackage, ROOT, run, temporaryFolder } from './support/installed';

interface Output {
  readonly text?: string[];
  readonly data?: Record<string, string[]>;
}

interface Cell {
  readonly id: string;
  readonly outputs?: Output[];
}

/** These run after the example's own cells, in the same kernel. */
const MORE_CELLS = {
  markup: `await spark.sql('SELECT ? AS \`<i>\`, NULL AS gap', ['<b a="1">&amp;\\n']).show(5, false);`,
  vertical: `await spark.range(1).show({ vertical: true });`,
  bare: `flights`,
  define: `
    const factor = 3;
    let offset = 100;
    function scale(n: number) { return n * factor; }
    class Box { constructor(public size: number) {} }
    const numbers = spark.sparkContext.parallelize([1, 2, 3]);
    const pairs = numbers.map((n) => [n % 2, n]).reduceByKey((a, b) => a + b);
    const birds = spark.createDataFrame([{ name: 'wren', grams: 9 }]);
    const grouped = birds.groupBy('name');
    const size = F.length('name').alias('size');
    const typed = [F.sum('grams'), F.col('grams').plus(1), F.when(F.col('a').gt(1), 2), F.explode('a')];
    const nested = F.struct('name', F.array('grams').alias('all')).getField('all');
    const parts = { tables: await spark.catalog.listTables(), schema: await birds.schema() };
    const more = [birds.na, birds.stat, birds.write, grouped.pivot('grams'), parts.schema.jsonValue()];
    const created = spark.sql('CREATE TEMPORARY VIEW one AS SELECT 1');
    const { avg, sqrt, lag, udaf } = F;
    const reader = spark.read.option('header', true);
    const total = spark.sparkContext.accumulator(0);
    const shared = spark.sparkContext.broadcast([10]);`,
  use: `
    offset = 0;
    const boxes = await numbers.map((n) => new Box(scale(n) + offset + shared.value[0])).collect();
    await pairs.foreach(([, sum]) => total.add(sum));
    const [{ size: letters }] = await birds.select(size, sqrt('grams')).collect();
    console.log(boxes.map((box) => box instanceof Box && box.size), total.value, letters);`,
  misspelled: `birds.select('nmae');`,
};

const project = temporaryFolder();
let cells: Cell[];

function outputOf(id: string, type?: string): string {
  const { outputs = [] } = cells.find((cell) => cell.id === id)!;
  return outputs.flatMap(({ text, data }) => (type ? data?.[type] : text) ?? []).join('');
}

beforeAll(async () => {
  const jupyter = process.env.FIRESTEEL_TEST_JUPYTER;
  if (!jupyter) throw new Error('Run this with `npm run test:tools`, which installs Jupyter.');

  installBuild(project, 'vega-datasets');
  linkPackage(project, 'echarts', jupyter);

  const notebook = JSON.parse(readFileSync(join(ROOT, 'examples/flights.ipynb'), 'utf8'));
  for (const [id, source] of Object.entries(MORE_CELLS)) {
    const metadata = { tags: id === 'misspelled' ? ['raises-exception'] : [] };
    const cell = { id, source, metadata, cell_type: 'code', execution_count: null, outputs: [] };
    notebook.cells.push(cell);
  }
  writeFileSync(join(project, 'flights.ipynb'), JSON.stringify(notebook));

  const execute = [
    'nbconvert',
    '--execute',
    '--ExecutePreprocessor.timeout=90',
    '--to',
    'notebook',
    '--inplace',
    'flights.ipynb',
  ];
  await run(project, join(jupyter, 'bin/jupyter'), ...execute);
  ({ cells } = JSON.parse(readFileSync(join(project, 'flights.ipynb'), 'utf8')));
});
afterAll(() => rmSync(project, { recursive: true, force: true }));

test('show gives an HTML table, and says that there are more rows', () => {
  const html = outputOf('read', 'text/html');
  expect(html).toContain('<th>date</th><th>delay</th><th>origin</th><th>destination</th>');
  expect(html.match(/<tr>/g)).toHaveLength(4);
  expect(html).toMatch(/<\/table><p>only showing top 3 rows<\/p>$/);
  expect(outputOf('read')).toBe('');
});

test("the example's table and chart hold what DuckDB makes of the same file", async () => {
  const duck = await (await DuckDBInstance.create()).connect();
  const ask = async (query: string) => {
    const from = `FROM '${ROOT}/node_modules/vega-datasets/data/flights-3m.parquet'`;
    return (await duck.runAndReadAll(`${from} ${query}`)).getRows();
  };
  const late = await ask(`SELECT if(origin IN ('ATL', 'DFW', 'ORD'), 'hub', 'other'), count(*)
    WHERE delay >= 15 GROUP BY 1 ORDER BY 1`);
  const rows = late.map(([kind, count]) => `<tr><td>${kind}</td><td>${count}</td></tr>`);
  expect(outputOf('functions', 'text/html')).toContain(`<tbody>${rows.join('')}</tbody>`);

  const hours = await ask('SELECT hour(date) GROUP BY 1 HAVING count(*) >= 10000');
  const chart = outputOf('chart', 'image/svg+xml');
  expect(chart).toContain('Flights 15 minutes late');
  expect(chart.match(/ecmeta_ssr_type="chart"/g)).toHaveLength(hours.length);
});

test('names and values stay text', () => {
  const html = outputOf('markup', 'text/html');
  expect(html).toContain('<tr><th>&#60;i&#62;</th><th>gap</th></tr>');
  expect(html).toContain('<td>&#60;b a=&#34;1&#34;&#62;&#38;amp;\\n</td><td>NULL</td>');
});

test('vertical rows are printed, and a bare DataFrame says how to see it', () => {
  expect(outputOf('vertical')).toMatch(/^-RECORD 0-*\n id +\| 0/);
  expect(outputOf('bare')).toContain('await its show()');
});

test('functions use the variables, functions and classes of earlier cells', () => {
  expect(outputOf('use')).toBe('[ 13, 16, 19 ] 6 4\n');
});

test("row types last from cell to cell, under tslab's TypeScript", () => {
  expect(outputOf('misspelled')).toContain("There is no column named 'nmae'");
});
