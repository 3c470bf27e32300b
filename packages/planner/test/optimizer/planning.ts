/** Plans queries over tables that have statistics but no rows, and prints plans on one line. */
import { Settings } from '@firesteel/base';
import { parseSchema, parseStatement, parseTypeOrSchema } from '@firesteel/sql';
import { expect, test } from 'vitest';
import {
  Analyzer,
  ANY_ENVIRONMENT,
  Catalog,
  describeCall,
  describeExpression,
  describeList,
  expressionsOf,
  expressionTree,
  optimize,
  planTree,
  type Plan,
  type QueryStatementNode,
  type Relation,
} from '../../src';

/** Each column with an entry in `highest` has the values from 1 to that. */
function table(name: string, schema: string, rows: number, highest: number[] = []): Relation {
  const columns = highest.map((max) => ({ min: 1, max }));
  return {
    description: name,
    fields: parseSchema(schema).fields,
    statistics: { rows, columns },
    scan: () => Promise.reject(new Error('These tables have no rows.')),
  };
}

const TABLES = [
  table('t', 'a INT, b INT, s STRING, f DOUBLE', 1000),
  table('u', 'x INT, y INT, g DOUBLE', 100),
  table('v', 'm INT, n DECIMAL(9,2)', 10),
  table('sales', 'item INT, shop INT, buyer INT, units INT', 1e7, [1e5, 100, 1e6, 50]),
  table('items', 'item_id INT, size INT', 1e5, [1e5, 1000]),
  table('shops', 'shop_id INT, shop_town INT', 100, [100, 20]),
  table('buyers', 'buyer_id INT, home_town INT', 1e6, [1e6, 20]),
  table('towns', 'town_id INT, region INT', 20, [20, 10]),
];

const catalog = TABLES.reduce((current, relation) => {
  const query = { kind: 'bound', relation } as const;
  return current.withTemporaryView({ kind: 'view', name: relation.description, query });
}, Catalog.empty());

export function analyzed(sql: string): Promise<Plan> {
  const analyzer = new Analyzer({
    parseType: parseTypeOrSchema,
    environment: () => ANY_ENVIRONMENT,
    settings: () => new Settings(),
    load: async (source) => (source as { relation: Relation }).relation,
  });
  const { query } = parseStatement(sql) as QueryStatementNode;
  return analyzer.analyze({ kind: 'frame', query, catalog });
}

export async function optimized(sql: string, enabled = true): Promise<Plan> {
  const settings = new Settings()
    .with('spark.sql.planChangeValidation', true)
    .with('spark.sql.optimizer.enabled', enabled);
  return optimize(await analyzed(sql), { environment: ANY_ENVIRONMENT, settings });
}

/** Declares a test of what a query is optimized into. */
export function plans(name: string, sql: string, expected: string): void {
  test(name, async () => expect(outline(await optimized(sql))).toBe(expected));
}

/** Such as `inner[a = x](filter[b > 1](t), u)`. Projections show only what they compute. */
export function outline(plan: Plan): string {
  const subqueries = expressionsOf(plan)
    .flatMap(expressionTree.descendants)
    .flatMap((node) => (node.kind === 'subquery' ? node.plan : []));
  const below = [...planTree.children(plan), ...subqueries].map(outline).join(', ');
  const label = labelOf(plan)?.replace(/#\d+/g, '');
  return label && below ? `${label}(${below})` : (label ?? below);
}

function labelOf(plan: Plan): string | undefined {
  switch (plan.kind) {
    case 'scan':
      return plan.relation.description;
    case 'values':
      return plan.rows.length === 0 ? 'empty' : 'values';
    case 'project': {
      const computed = expressionsOf(plan).filter(({ kind }) => kind !== 'column');
      return computed.length > 0 ? `project[${describeList(computed)}]` : undefined;
    }
    case 'filter':
    case 'join': {
      const condition = describeExpression(plan.condition).replace(/^\((.*)\)$/, '$1');
      return `${plan.kind === 'join' ? plan.type : 'filter'}[${condition}]`;
    }
    case 'aggregate': {
      const keys = describeList(plan.keys.map((key) => key.expression));
      const calls = plan.aggregates.map(({ call }) => describeCall(call)).join(', ');
      return `group[${keys}${calls && ': '}${calls}]`;
    }
    case 'limit':
      return `limit[${plan.count}${plan.offset > 0 ? ` from ${plan.offset}` : ''}]`;
    case 'setOperation':
      return plan.operator;
    default:
      return plan.kind;
  }
}
