import { locate, SparkError } from '@firesteel/base';
import { isIntegral } from '@firesteel/columnar';
import { isDatetime, parseSpecialDatetime, parseTemporalLiteral } from '@firesteel/functions';
import { literal } from '../../expression/build';
import type { Expression, SortKey } from '../../expression/nodes';
import type { CaseNode, CastNode, ExpressionNode, SortKeyNode, SubscriptNode } from '../../syntax';
import type { Context } from '../context';
import { checkExpressionSize } from '../limits';
import { asCondition, Builder } from './builder';
import { resolveCall } from './calls';
import { subscript } from './extraction';
import { resolveFieldUpdates } from './field-updates';
import { resolveFrameColumn } from './frame-columns';
import { resolveColumnAt, resolveName } from './names';
import { siteIn, type Site } from './site';
import { resolveInSubquery, resolveSubquery } from './subqueries';

/** Gives an expression its columns, functions, types and casts. */
export function resolveExpression(node: ExpressionNode, site: Site): Expression {
  try {
    const expression = resolveNode(node, site);
    checkExpressionSize(expression);
    return expression;
  } catch (error) {
    throw locate(error, node.position);
  }
}

/** Resolves an expression that sees no columns. Undefined if it holds an aggregate or the like. */
export function resolveAlone(node: ExpressionNode, context: Context): Expression | undefined {
  const site = siteIn(context);
  const expression = resolveExpression(node, site);
  return site.deferrals.directlyIn([expression]).length === 0 ? expression : undefined;
}

export function resolveSortKeys(keys: readonly SortKeyNode[], site: Site): SortKey[] {
  return keys.map((key) => ({ ...key, expression: resolveExpression(key.expression, site) }));
}

function resolveNode(node: ExpressionNode, site: Site): Expression {
  switch (node.kind) {
    case 'literal':
      return literal(node.type, node.value);
    case 'temporalLiteral': {
      const { type, value } = parseTemporalLiteral(node.type, node.text, site.context.environment);
      return literal(type, value);
    }
    case 'name':
      return resolveName(node, site);
    case 'frameColumn':
      return resolveFrameColumn(node, site);
    case 'columnAt':
      return resolveColumnAt(node, site);
    case 'updateField':
      return resolveFieldUpdates(node, site);
    case 'call':
      return resolveCall(node, site);
    case 'cast':
      return resolveCast(node, site);
    case 'case':
      return resolveCase(node, site);
    case 'subscript':
      return resolveSubscripts(node, site);
    case 'alias':
      if (node.names.length === 1) return resolveExpression(node.operand, site);
      throw new SparkError(
        'MULTI_ALIAS_WITHOUT_GENERATOR',
        'Only a generator takes several names.',
      );
    case 'subquery':
      return resolveSubquery(node, site);
    case 'inSubquery':
      return resolveInSubquery(node, site);
    case 'star':
      throw new SparkError(
        'INVALID_USAGE_OF_STAR_OR_REGEX',
        "`*` can only stand in a select list or among a function's arguments.",
      );
    case 'lambda':
      throw new SparkError(
        'INVALID_LAMBDA_FUNCTION_CALL.NON_HIGHER_ORDER_FUNCTION',
        'A lambda can only be passed to a function that takes one, such as `transform`.',
      );
    case 'ordinal':
      throw new SparkError(
        'UNSUPPORTED_EXPR_FOR_OPERATOR',
        "A column's position can only stand alone in GROUP BY or ORDER BY.",
      );
  }
}

function resolveCase(node: CaseNode, site: Site): Expression {
  const branches = node.branches.map(({ when, then }) => {
    const condition = resolveExpression(when, site);
    return [
      asCondition(condition, when, 'DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE'),
      resolveExpression(then, site),
    ] as const;
  });
  const otherwise = node.otherwise && resolveExpression(node.otherwise, site);
  return new Builder(site, node).when(branches, otherwise);
}

/** Words such as 'today' are dates in the text of a query, but never in data. */
function resolveCast(node: CastNode, site: Site): Expression {
  const { type } = node;
  const operand = resolveExpression(node.operand, site);
  if (operand.kind === 'literal' && typeof operand.value === 'string' && isDatetime(type)) {
    const special = parseSpecialDatetime(operand.value, type, site.context.environment);
    if (special !== undefined) return literal(type, special);
  }
  const mode = node.orNull ? 'try' : 'ansi';
  // Beside a decimal, a bare integer has only the digits that it needs, and one in a cast has all.
  if (operand.kind === 'literal' && isIntegral(operand.type) && isIntegral(type)) {
    return { kind: 'cast', type, operand, mode, position: node.position };
  }
  return new Builder(site, node).cast(operand, type, mode);
}

/** A name is resolved together with its subscripts, as they may decide which column it means. */
function resolveSubscripts(node: SubscriptNode, site: Site): Expression {
  const steps: SubscriptNode[] = [];
  let base: ExpressionNode = node;
  for (; base.kind === 'subscript'; base = base.operand) steps.unshift(base);
  const indexes = steps.map((step) => resolveExpression(step.index, site));
  const descend = (start: Expression): Expression => {
    return steps.reduce((operand, step, i) => subscript(operand, indexes[i], step, site), start);
  };
  if (base.kind === 'name') return resolveName(base, site, descend);
  return descend(resolveExpression(base, site));
}
