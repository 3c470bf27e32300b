import { identityText, typeName, type Value } from '@firesteel/columnar';
import { mapSame, rebuild, remembered, traversal } from '../tree';
import type { AggregateCall, Expression, SortKey } from './nodes';

export type ExpressionRule = (expression: Expression) => Expression;

/** Rebuilds an expression from its changed operands. A subquery's plan is not an operand. */
export function mapOperands(node: Expression, change: ExpressionRule): Expression {
  switch (node.kind) {
    case 'column':
    case 'literal':
      return node;
    case 'call':
      return rebuild(node, { args: mapSame(node.args, change) });
    case 'cast':
    case 'not':
    case 'isNull':
    case 'field':
      return rebuild(node, { operand: change(node.operand) });
    case 'compare':
      return rebuild(node, { left: change(node.left), right: change(node.right) });
    case 'and':
    case 'or':
    case 'coalesce':
    case 'subquery':
      return rebuild(node, { operands: mapSame(node.operands, change) });
    case 'in':
      return rebuild(node, { operand: change(node.operand), list: mapSame(node.list, change) });
    case 'case':
      return rebuild(node, {
        branches: mapSame(node.branches, (branch) => {
          return rebuild(branch, { when: change(branch.when), then: change(branch.then) });
        }),
        otherwise: change(node.otherwise),
      });
    case 'lambda':
      return rebuild(node, { body: change(node.body) });
  }
}

export const expressionTree = traversal<Expression>(mapOperands);

export function mapSortKeys(keys: readonly SortKey[], change: ExpressionRule): readonly SortKey[] {
  return mapSame(keys, (key) => rebuild(key, { expression: change(key.expression) }));
}

export function mapAggregateCall(call: AggregateCall, change: ExpressionRule): AggregateCall {
  return rebuild(call, {
    args: mapSame(call.args, change),
    filter: call.filter && change(call.filter),
    withinGroup: call.withinGroup && mapSortKeys(call.withinGroup, change),
  });
}

let planCount = 0;
const numberOf = remembered((_plan: object) => ++planCount);

/**
 * Text that two expressions share if they are the same but for positions and the names of columns.
 * Subqueries are the same only if they hold the very same plan.
 */
export const fingerprint = remembered((node: Expression): string => {
  const operands = expressionTree.children(node).map(fingerprint);
  return `${node.kind} ${ownMembers(node)}(${operands.join()})`;
});

function ownMembers(node: Expression): string | number {
  switch (node.kind) {
    case 'column':
      return node.id;
    case 'literal':
      return `${JSON.stringify(typeName(node.type))} ${literalText(node.value)}`;
    case 'call':
      return node.name;
    case 'cast':
      return `${node.mode} ${JSON.stringify(typeName(node.type))}`;
    case 'compare':
      return node.operator;
    case 'field':
      return node.index;
    case 'lambda':
      return node.parameters.map((parameter) => parameter.id).join();
    case 'subquery':
      return `${node.form} ${numberOf(node.plan)}`;
    default:
      return '';
  }
}

/** Stricter than SQL's equality: the sign of zero and the order of a map's entries count. */
function literalText(value: Value): string {
  if (Object.is(value, -0)) return '-0';
  if (typeof value !== 'object' || value === null || value instanceof Uint8Array)
    return identityText(value);
  return `[${Object.values(value).map(literalText).join()}]`;
}
