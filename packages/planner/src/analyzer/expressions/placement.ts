/** Refuses aggregates, windows and generators in the clauses that cannot compute them. */
import { SparkError } from '@firesteel/base';
import type { Expression } from '../../expression/nodes';
import type { Deferred, DeferredKind } from './deferrals';
import type { Site } from './site';

const AGGREGATE_CONDITIONS: Readonly<Record<string, string>> = {
  WHERE: 'INVALID_WHERE_CONDITION',
  'GROUP BY': 'GROUP_BY_AGGREGATE',
  '|> EXTEND': 'PIPE_OPERATOR_CONTAINS_AGGREGATE_FUNCTION',
  '|> SET': 'PIPE_OPERATOR_CONTAINS_AGGREGATE_FUNCTION',
};

const WINDOW_CONDITIONS: Readonly<Record<string, string>> = {
  WHERE: 'WINDOW_FUNCTION_NOT_ALLOWED_IN_CLAUSE',
  HAVING: 'WINDOW_FUNCTION_NOT_ALLOWED_IN_CLAUSE',
};

/** What any list of columns may hold, aggregated or not. */
export const ROW_KINDS: readonly DeferredKind[] = ['window', 'generator', 'timeWindow'];

/** Throws if the expressions need anything but aliases and the `allowed` kinds. */
export function checkPlacement(
  expressions: readonly Expression[],
  site: Site,
  clause: string,
  allowed: readonly DeferredKind[] = [],
): void {
  const misplaced = site.deferrals
    .neededBy(expressions)
    .find(({ kind }) => kind !== 'value' && !allowed.includes(kind));
  if (misplaced) throw misplacedError(misplaced, clause);
}

export function misplacedError({ kind, position }: Deferred, clause: string): SparkError {
  switch (kind) {
    case 'generator':
    case 'timeWindow':
      return new SparkError(
        'UNSUPPORTED_GENERATOR.OUTSIDE_SELECT',
        `A generator cannot stand in ${clause}. Put it in a select list or a LATERAL VIEW.`,
        { position },
      );
    case 'window':
      return new SparkError(
        WINDOW_CONDITIONS[clause] ?? 'UNSUPPORTED_EXPR_FOR_OPERATOR',
        `A window function cannot stand in ${clause}. Compute it in a subquery, or use QUALIFY.`,
        { position },
      );
    case 'grouping':
      return new SparkError(
        'UNSUPPORTED_GROUPING_EXPRESSION',
        '`grouping` and `grouping_id` only describe the groups of GROUPING SETS, ROLLUP or CUBE.',
        { position },
      );
    default:
      return new SparkError(
        AGGREGATE_CONDITIONS[clause] ?? 'UNSUPPORTED_EXPR_FOR_OPERATOR',
        `An aggregate function cannot stand in ${clause} here. ` +
          'Aggregate in a subquery first, or filter groups with HAVING.',
        { position },
      );
  }
}
