/** What the items of the pipe operators may hold, which is less than those of a SELECT may. */
import { SparkError, unsupported } from '@firesteel/base';
import type { Expression } from '../../expression/nodes';
import type { ExpressionNode } from '../../syntax';
import { checkPlacement, ROW_KINDS } from '../expressions/placement';
import type { Site } from '../expressions/site';

export function checkExtension(
  { kind, position }: ExpressionNode,
  added: readonly Expression[],
  site: Site,
): void {
  if (kind === 'star') {
    const reason = '|> EXTEND keeps every column already, and takes no `*`.';
    throw new SparkError('INVALID_USAGE_OF_STAR_OR_REGEX', reason, { position });
  }
  checkPlacement(added, site, '|> EXTEND', ROW_KINDS);
}

export function checkAggregation(
  { position }: ExpressionNode,
  added: readonly Expression[],
  { deferrals }: Site,
): void {
  if (deferrals.find(added, 'window', 'grouping')) {
    const reason = '|> AGGREGATE cannot hold a window or grouping function. Use |> SELECT.';
    throw unsupported('PIPE_OPERATOR_AGGREGATE_UNSUPPORTED_CASE', reason, position);
  }
  if (deferrals.directlyIn(added).some(({ kind }) => kind === 'aggregate')) return;
  throw new SparkError(
    'PIPE_OPERATOR_AGGREGATE_EXPRESSION_CONTAINS_NO_AGGREGATE_FUNCTION',
    'Each item of |> AGGREGATE must hold an aggregate function. Keys go after GROUP BY.',
    { position },
  );
}
