import { SparkError } from '@firesteel/base';
import { sqlTypeName } from '@firesteel/functions';
import type { ExpressionNode, LimitNode } from '../../syntax';
import type { Context } from '../context';
import { fold } from '../expressions/constants';
import { resolveExpression } from '../expressions/resolve';
import { siteIn, type Site } from '../expressions/site';
import type { Resolved } from '../resolved';

export function resolveLimit(node: LimitNode, input: Resolved, context: Context): Resolved {
  const site = siteIn(context, input.scope);
  const count = node.limit ? rowCount(node.limit, 'LIMIT', site) : Infinity;
  const offset = node.offset ? rowCount(node.offset, 'OFFSET', site) : 0;
  if (node.limit && count + offset >= 2 ** 31) {
    const reason = 'LIMIT and OFFSET must add up to less than 2^31.';
    throw new SparkError('SUM_OF_LIMIT_AND_OFFSET_EXCEEDS_MAX_INT', reason);
  }
  const { scope, beneath } = input;
  return { plan: { kind: 'limit', input: input.plan, count, offset }, scope, beneath };
}

function rowCount(node: ExpressionNode, clause: string, site: Site): number {
  const refuse = (subclass: string, reason: string): SparkError => {
    const condition = `INVALID_LIMIT_LIKE_EXPRESSION.${subclass}`;
    return new SparkError(condition, `${clause} ${reason}.`, { position: node.position });
  };
  const count = fold(resolveExpression(node, site), site.context);
  if (!count) throw refuse('IS_UNFOLDABLE', 'must be a constant');
  const { type, value } = count;
  if (type.kind !== 'int') throw refuse('DATA_TYPE', `must be an INT, not ${sqlTypeName(type)}`);
  if (typeof value !== 'number') throw refuse('IS_NULL', 'must not be null');
  if (value < 0) throw refuse('IS_NEGATIVE', `must be 0 or more, not ${value}`);
  return value;
}
