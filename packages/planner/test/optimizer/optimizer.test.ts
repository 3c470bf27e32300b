import { Settings } from '@firesteel/base';
import { describe, expect, test } from 'vitest';
import {
  ANY_ENVIRONMENT,
  estimateRows,
  outputOf,
  planTree,
  project,
  splitJoinCondition,
  type Filter,
  type Join,
  type Plan,
} from '../../src';
import { runBatches } from '../../src/optimizer/optimize';
import { onQuery } from '../../src/optimizer/rule';
import './expressions.cases';
import './filters.cases';
import './join-order.cases';
import './operators.cases';
import './rewrites.cases';
import { analyzed, optimized, outline } from './planning';

function find<Kind extends Plan['kind']>(plan: Plan, kind: Kind) {
  return planTree.descendants(plan).filter((node) => node.kind === kind) as (Plan & {
    kind: Kind;
  })[];
}

function names(plan: Plan): string {
  return String(outputOf(plan).map((column) => column.name));
}

function repeat(count: number, separator: string, make: (index: number) => string): string {
  return Array.from({ length: count }, (_, index) => make(index)).join(separator);
}

describe('column pruning', () => {
  test('reaches the scans, and keeps filtered columns out of joins', async () => {
    const plan = await optimized('SELECT s FROM t JOIN u ON a = x WHERE y > 1');
    expect(find(plan, 'scan').map(names)).toEqual(['a,s', 'x,y']);
    expect(find(plan, 'scan').map((scan) => scan.fields)).toEqual([
      [0, 2],
      [0, 1],
    ]);
    expect(find(plan, 'join').map(names)).toEqual(['a,s,x']);
  });

  test('leaves no column to count rows', async () => {
    const plan = await optimized(
      'SELECT count(*) FROM (SELECT a FROM t UNION ALL SELECT x FROM u)',
    );
    expect(find(plan, 'scan').map(names)).toEqual(['', '']);
  });

  test('keeps the columns that make rows distinct', async () => {
    const plan = await optimized('SELECT a FROM (SELECT DISTINCT a, b FROM t)');
    expect(find(plan, 'scan').map(names)).toEqual(['a,b']);
  });

  test('leaves a shared plan what any reader needs, at any depth', async () => {
    const plan = await optimized(`
      WITH one AS (SELECT a, max(b) b, max(s) s, max(f) f FROM t GROUP BY a),
           two AS (SELECT DISTINCT b FROM one)
      SELECT s FROM one, two p, two q`);
    expect(find(plan, 'shared').map(names).sort()).toEqual(['', '', 'b,s', 'b,s', 'b,s']);
    expect(new Set(find(plan, 'shared').map((shared) => shared.input)).size).toBe(2);
  });
});

describe('estimates', () => {
  test.each([
    ['SELECT * FROM sales WHERE shop = 3', 1e5],
    ['SELECT * FROM sales WHERE shop BETWEEN 11 AND 20', 1e6],
    ['SELECT * FROM sales WHERE shop IN (1, 2) AND units <= 25', 1e5],
    ['SELECT * FROM sales JOIN items ON item = item_id WHERE size = 1', 1e4],
    ['SELECT * FROM sales LEFT JOIN items ON item = item_id AND size = 1', 1e7],
    ['SELECT DISTINCT shop, units FROM sales', 5000],
    ['SELECT * FROM range(10, 0, -2)', 5],
  ])('%s', async (sql, rows) => {
    expect(Math.round(estimateRows(await optimized(sql)))).toBe(rows);
  });
});

describe('keys of joins', () => {
  async function countKeys(condition: string) {
    const [join] = find(await analyzed(`SELECT * FROM t JOIN u ON ${condition}`), 'join');
    return splitJoinCondition(join as Join).keys.length;
  }

  test('are the equalities between the sides', async () => {
    expect(await countKeys('x = a AND b <=> y + 1 AND a = b AND f < g')).toBe(2);
  });

  test('do not overtake their guard', async () => {
    expect(await countKeys('a = x AND b > y AND 10 % b = y')).toBe(1);
  });
});

describe('the driver', () => {
  async function run(rule: (plan: Filter) => Plan) {
    const [plan] = find(await analyzed('SELECT * FROM t WHERE a = 1'), 'filter');
    const batch = { name: 'faulty', repeats: true, rules: [onQuery(rule as (plan: Plan) => Plan)] };
    const settings = new Settings().with('spark.sql.planChangeValidation', true);
    return runBatches(plan, [batch], { environment: ANY_ENVIRONMENT, settings });
  }

  test('catches a rule that changes the columns', async () => {
    await expect(run((plan) => project(plan, []))).rejects.toThrow('columns have changed');
  });

  test('catches a rule that reads a column out of scope', async () => {
    const [other] = find(await analyzed('SELECT * FROM u WHERE x = 1'), 'filter');
    const rule = (plan: Filter) => ({ ...plan, condition: other.condition });
    await expect(run(rule)).rejects.toThrow('out of scope');
  });

  test('catches a rule that produces a column twice', async () => {
    const rule = ({ input, condition }: Filter): Plan => {
      return { kind: 'join', type: 'semi', left: input, right: input, condition };
    };
    await expect(run(rule)).rejects.toThrow('produced twice');
  });

  test('catches a batch that never settles', async () => {
    await expect(run((plan) => ({ ...plan }))).rejects.toThrow('never settles');
  });

  test('makes only the required rewrites when it is off', async () => {
    const plan = await optimized(
      'SELECT a FROM t, v WHERE 1 = 1 AND a IN (SELECT x FROM u)',
      false,
    );
    expect(outline(plan)).toBe('semi[a = x](filter[1 = 1](inner[true](t, v)), u)');
  });
});

describe('large queries', () => {
  test('a thousand ORs become one list', async () => {
    const plan = await optimized(
      `SELECT a FROM t WHERE ${repeat(1000, ' OR ', (i) => `a = ${i}`)}`,
    );
    expect(find(plan, 'filter')[0].condition).toMatchObject({ kind: 'in', list: { length: 1000 } });
  });

  test('five hundred unions become one', async () => {
    const plan = await optimized(repeat(500, ' UNION ', (i) => `SELECT a + ${i} FROM t`));
    expect(find(plan, 'setOperation').map((union) => union.inputs.length)).toEqual([500]);
  });

  test('forty tables are joined without a product', async () => {
    const tables = repeat(40, ', ', (i) => `t t${(i * 7) % 40}`);
    const links = repeat(39, ' AND ', (i) => `t${i}.a = t${i + 1}.b`);
    const joins = find(await optimized(`SELECT 1 FROM ${tables} WHERE ${links}`), 'join');
    expect(joins.map((join) => splitJoinCondition(join).keys.length)).toEqual(Array(39).fill(1));
  });
});
