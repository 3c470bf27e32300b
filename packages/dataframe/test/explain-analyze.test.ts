import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { col, functions as F, SparkConf, SparkContext, SparkSession } from 'firesteel';
import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest';

function sessionWith(settings: Record<string, string> = {}) {
  const conf = new SparkConf().setAll(Object.entries(settings));
  return new SparkSession(new SparkContext({ master: 'local[2]', conf }));
}

const spark = sessionWith({ 'spark.task.maxFailures': '2' });
afterAll(() => spark.stop());

type Explainable = { explain(mode: 'analyze' | 'codegen' | 'simple'): Promise<void> };

async function explained(frame: Explainable, mode: Parameters<Explainable['explain']>[0]) {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  try {
    await frame.explain(mode);
    return log.mock.calls[0][0] as string;
  } finally {
    log.mockRestore();
  }
}

const LINE = /^ *([\d,]+|-) +([\d.]+ m?s|-) +(\d*) +[ :+-]*(?:Subquery \w+: )?([A-Z]\w+)(.*)$/gm;

async function operatorsOf(frame: Explainable) {
  const lines = [...(await explained(frame, 'analyze')).matchAll(LINE)];
  return lines.map(([, rows, time, loop, name, rest]) => ({ rows, time, loop, name, rest }));
}

/** Each operator with its rows, but for the projections, which the optimizer adds as it likes. */
async function rowsOf(frame: Explainable) {
  const operators = (await operatorsOf(frame)).filter(({ name }) => name !== 'Project');
  return operators.map(({ name, rows }) => `${name} ${rows}`).join(', ');
}

describe("explain('analyze')", () => {
  test.each([
    [
      'SELECT id % 7, count(*) FROM range(0, 300000, 1, 3) WHERE id % 3 = 0 GROUP BY 1',
      'Aggregate 7, Filter 100,000, Range 300,000',
    ],
    ['SELECT * FROM range(100) WHERE id % 2 = 2', 'Filter 0, Range 100'],
    ['SELECT explode(array(id, id, id)) FROM range(5)', 'Generate 15, Range 5'],
    [
      'SELECT * FROM range(0, 100, 1, 4) a FULL JOIN range(90, 120) b ON a.id = b.id',
      'Join 120, Range 100, Range 30',
    ],
    [
      'SELECT id FROM range(10) UNION ALL SELECT id FROM range(5) WHERE id > 2',
      'SetOperation 12, Range 10, Filter 2, Range 5',
    ],
    [
      'SELECT * FROM range(10) WHERE id > (SELECT max(id) FROM range(7))',
      'Filter 3, Aggregate 1, Range 7, Range 10',
    ],
    [
      'SELECT rank() OVER (PARTITION BY id % 2 ORDER BY id) FROM range(0, 50, 1, 2) ORDER BY 1',
      'Sort 50, Window 50, Range 50',
    ],
    [
      'WITH RECURSIVE t(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM t WHERE n < 5) SELECT * FROM t',
      'Recursion 5, Values 1, Filter 4, RecursionInput 5',
    ],
    [
      'WITH c AS (SELECT id % 10 AS k FROM range(99) GROUP BY 1) SELECT * FROM c CROSS JOIN c AS d',
      'Join 100, Shared 10, Aggregate 10, Range 99, Shared 10',
    ],
  ])('counts the rows of %s', async (query, expected) => {
    expect(await rowsOf(spark.sql(query))).toBe(expected);
  });

  test('times fused operators together, and others on their own', async () => {
    const frame = spark.sql('SELECT sum(id) FROM range(0, 1000, 1, 2) WHERE id % 3 = 0');
    const operators = await operatorsOf(frame);
    const [aggregate, filter, range] = operators.filter(({ name }) => name !== 'Project');
    expect(aggregate).toMatchObject({ loop: '1', time: expect.stringMatching(/s$/) });
    expect(filter).toMatchObject({ loop: '1', time: '-' });
    expect(range).toMatchObject({ loop: '', time: expect.stringMatching(/s$/) });
    expect(await explained(frame, 'analyze')).toMatch(/^Loop 1: [\d.]+ m?s\nElapsed: /m);
  });

  test("says where a join's keys have dropped rows early", async () => {
    const frame = spark.sql('SELECT * FROM range(1000) a JOIN range(10) b ON a.id = b.id');
    const notes = (await operatorsOf(frame)).map(({ rows, rest }) => `${rows}${rest}`).join('\n');
    expect(notes).toMatch(/^10 inner .*\(broadcast\)$/m);
    expect(notes).toMatch(/^10 .* to 1000 by 1 \(filtered by join keys\)$/m);
  });

  test('counts a task once, however often it is tried', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'analyze-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const marker = join(folder, 'failed');
    const failsOnce = F.udf((id: number) => {
      if (id !== 90 || existsSync(marker)) return id < 95;
      writeFileSync(marker, '');
      throw new Error('Only this once.');
    }, 'boolean');
    const frame = spark.range(0, 100, 1, 2).filter(failsOnce(col('id')));
    expect(await rowsOf(frame)).toBe('Filter 95, Range 100');
    expect(existsSync(marker)).toBe(true);
  });

  test('counts through async functions and caches', async () => {
    const isSmall = F.udf(async (id: number) => id < 4, 'boolean');
    const small = spark.range(10).filter(isSmall(col('id')));
    expect(await rowsOf(small)).toBe('Filter 4, Range 10');
    expect(await rowsOf(small.cache().filter('id > 0'))).toBe('Filter 3, Scan 4');
  });

  test('stays exact when operators spill, and says which did', async () => {
    const tight = sessionWith({ 'spark.memory.limit': '2m', 'spark.sql.shuffle.partitions': '2' });
    onTestFinished(() => tight.stop());
    const operators = await operatorsOf(
      tight.sql('SELECT * FROM range(60000) a FULL JOIN range(30000, 90000) b ON a.id = b.id'),
    );
    expect(operators.find(({ name }) => name === 'Join')).toMatchObject({
      rows: '90,000',
      rest: expect.stringMatching(/\(shuffled, spilled [\d.]+ [KM]B\)$/),
    });
  });

  test('leaves no counting in the code of other queries, and the page adds no RDD', async () => {
    const watched = sessionWith({ 'spark.ui.enabled': 'true', 'spark.ui.port': '0' });
    onTestFinished(() => watched.stop());
    const query =
      'SELECT id % 7, count(*) FROM range(0, 100, 1, 2) WHERE id > 3 GROUP BY 1 ORDER BY 2';
    expect(await explained(spark.sql(query), 'codegen')).not.toContain('counter');
    const [plain, counted] = [
      await explained(spark.sql(query), 'simple'),
      await explained(watched.sql(query), 'simple'),
    ].map((text) => text.replace(/#\d+|\[\d+\]/g, ''));
    expect(counted).toBe(plain);
  });
});
