import { SparkError } from '@firesteel/base';
import { BOOLEAN, type DataType } from '@firesteel/columnar';
import { expectOrderable, sqlTypeName, typeMismatch } from '@firesteel/functions';
import type { Expression } from '../../expression/nodes';
import { expressionTree } from '../../expression/traverse';
import type { Plan } from '../../plan/nodes';
import { outputOf } from '../../plan/output';
import { outerReferencesOf } from '../../plan/references';
import { expressionsOf, planTree } from '../../plan/traverse';
import type { InSubqueryNode, SubqueryNode } from '../../syntax';
import { resolveQuery } from '../queries/resolve';
import { castOutput } from '../queries/set-operations';
import { seal } from '../resolved';
import { Builder, commonTypeOrShape } from './builder';
import { describeSubquery } from './meaning';
import { resolveExpression } from './resolve';
import { nestedIn, type Site } from './site';

export function resolveSubquery(node: SubqueryNode, site: Site): Expression {
  const plan = planOf(node, site);
  const { form, position } = node;
  const output = outputOf(plan);
  if (form === 'scalar' && output.length !== 1) {
    throw new SparkError(
      'INVALID_SUBQUERY_EXPRESSION.SCALAR_SUBQUERY_RETURN_MORE_THAN_ONE_OUTPUT_COLUMN',
      `A subquery that stands for a value must give one column, not ${output.length}.`,
    );
  }
  describe(node, plan, site);
  const type = form === 'scalar' ? output[0].type : BOOLEAN;
  return { kind: 'subquery', type, form, plan, operands: [], position };
}

export function resolveInSubquery(node: InSubqueryNode, site: Site): Expression {
  const values = node.values.map((value) => resolveExpression(value, site));
  const written = planOf(node, site);
  const output = outputOf(written);
  if (output.length !== values.length) {
    throw typeMismatch(
      'IN_SUBQUERY_LENGTH_MISMATCH',
      `IN has ${values.length} values on its left, and its subquery ${output.length} columns.`,
    );
  }
  const types = values.map((value, i) => typeToCompare(value.type, output[i].type));
  const builder = new Builder(site, node);
  const operands = values.map((value, i) => builder.coerce(value, types[i]));
  const plan = castOutput(written, types);
  describe(node, plan, site);
  return { kind: 'subquery', type: BOOLEAN, form: 'in', plan, operands, position: node.position };
}

function planOf({ query }: SubqueryNode | InSubqueryNode, site: Site): Plan {
  return seal(resolveQuery(query, nestedIn(site)));
}

function typeToCompare(value: DataType, column: DataType): DataType {
  const type = commonTypeOrShape([value, column]);
  if (!type) {
    throw typeMismatch(
      'IN_SUBQUERY_DATA_TYPE_MISMATCH',
      `IN cannot compare ${sqlTypeName(value)} with the subquery's ${sqlTypeName(column)}.`,
    );
  }
  expectOrderable('in', type);
  return type;
}

function describe(node: SubqueryNode | InSubqueryNode, plan: Plan, site: Site): void {
  const outer = outerReferencesOf(plan);
  const parts = outer.size > 0 ? planTree.descendants(plan).flatMap(expressionsOf) : [];
  const names = parts
    .flatMap(expressionTree.descendants)
    .flatMap((part) => (part.kind === 'column' && outer.has(part.id) ? [part.name] : []));
  site.context.labels.set(node, names.join(', '));
  const { position } = node;
  const text = position?.text.slice(position.start, position.end);
  // Equal text may hold different parameters if they are positional.
  if (text === undefined || text.includes('?')) return;
  describeSubquery(plan, `${[...outer.keys()].join()} ${text}`);
}

/** The scalar subqueries in some expressions that name outer columns. */
export function correlatedScalarsIn(expressions: readonly Expression[]): Expression[] {
  return expressions.flatMap(expressionTree.descendants).filter((node) => {
    return (
      node.kind === 'subquery' && node.form === 'scalar' && outerReferencesOf(node.plan).size > 0
    );
  });
}

export function holdsSubquery(expression: Expression): boolean {
  return expressionTree.some(expression, ({ kind }) => kind === 'subquery');
}

/** The plans of the subqueries in a node's own expressions. */
export function subqueriesOf(plan: Plan): Plan[] {
  const nodes = expressionsOf(plan).flatMap(expressionTree.descendants);
  return nodes.flatMap((node) => (node.kind === 'subquery' ? [node.plan] : []));
}
