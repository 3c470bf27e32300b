/** The nodes that no SQL text gives, built by hand. */
import { Settings } from '@firesteel/base';
import { DOUBLE, typeName } from '@firesteel/columnar';
import { parseExpression, parseStatement, parseTypeOrSchema } from '@firesteel/sql';
import { expect, test } from 'vitest';
import {
  Analyzer,
  ANY_ENVIRONMENT,
  Catalog,
  evaluate,
  literal,
  outerReferencesOf,
  outputOf,
  planTree,
  referencesOf,
  substitute,
  type ExpressionNode,
  type Filter,
  type FrameNode,
  type Generate,
  type QueryNode,
  type QueryStatementNode,
  type Subquery,
} from '../src';

const analyzer = new Analyzer({
  parseType: parseTypeOrSchema,
  environment: () => ANY_ENVIRONMENT,
  settings: () => new Settings(),
  load: () => Promise.reject(new Error('These queries read no source.')),
});

const frame = (query: QueryNode): FrameNode => ({ kind: 'frame', query, catalog: Catalog.empty() });
const sql = (text: string) => frame((parseStatement(text) as QueryStatementNode).query);
const where = (input: FrameNode, condition: ExpressionNode) =>
  frame({ kind: 'filter', input, condition });
const alias = (input: FrameNode, name: string) => frame({ kind: 'tableAlias', input, name });

function union(inputs: FrameNode[], byName?: { allowMissingColumns: boolean }) {
  return frame({ kind: 'setOperation', operator: 'union', all: true, inputs, byName });
}

test('a union by name lines up nested fields, and fills those that are missing', async () => {
  const first = sql("SELECT 1 AS id, array(named_struct('a', 1, 'b', 2)) AS parts");
  const second = sql("SELECT array(named_struct('c', 'x', 'B', 4.5D)) AS parts, true AS tag");
  const plan = await analyzer.analyze(union([first, second], { allowMissingColumns: true }));
  expect(outputOf(plan).map(({ name, type }) => `${name} ${typeName(type)}`)).toEqual([
    'id int',
    'parts array<struct<a:int,b:double,c:string>>',
    'tag boolean',
  ]);
  await expect(
    analyzer.analyze(union([first, second], { allowMissingColumns: false })),
  ).rejects.toMatchObject({
    condition: 'UNRESOLVED_COLUMN_AMONG_FIELD_NAMES',
  });
});

test("a chain of unions is one node, which keeps the first DataFrame's columns", async () => {
  const flags = sql('SELECT true AS flag');
  const all = Array.from({ length: 600 }).reduce<FrameNode>((so) => union([so, flags]), flags);
  const flag: ExpressionNode = { kind: 'frameColumn', frame: flags, parts: ['flag'] };
  const plan = (await analyzer.analyze(where(all, flag))) as Filter;
  expect(planTree.children(plan.input)).toHaveLength(601);
  expect([...referencesOf(plan.condition).keys()]).toEqual([outputOf(plan.input)[0].id]);
});

test('a subquery over the same DataFrame tells its columns from the outer ones', async () => {
  const staff = sql('VALUES (1, 2) AS staff(id, boss)');
  const query = where(alias(staff, 'worker'), parseExpression('worker.boss = chief.id'));
  const chiefs = where(alias(staff, 'chief'), { kind: 'subquery', form: 'exists', query });
  const plan = (await analyzer.analyze(chiefs)) as Filter;
  const outer = outerReferencesOf((plan.condition as Subquery).plan);
  expect([...outer.keys()]).toEqual([outputOf(plan)[0].id]);
});

test('a sample with replacement repeats a row as a Poisson distribution does', async () => {
  const sample = frame({
    kind: 'sample',
    input: sql('SELECT 1'),
    fraction: 1,
    withReplacement: true,
  });
  const nodes = planTree.descendants(await analyzer.analyze(sample));
  const [copies] = (nodes.find(({ kind }) => kind === 'generate') as Generate).args;
  const [draw] = referencesOf(copies).keys();
  const repeats = [0.36, 0.37, 0.73, 0.74, 0.92].map((value) => {
    const drawn = substitute(copies, new Map([[draw, literal(DOUBLE, value)]]));
    return (evaluate(drawn, ANY_ENVIRONMENT) as unknown[]).length;
  });
  expect(repeats).toEqual([0, 1, 1, 2, 3]);
});
