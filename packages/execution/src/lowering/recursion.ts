import { SparkError } from '@firesteel/base';
import type { Recursion } from '@firesteel/planner';
import { RECURSION_ROW_LIMIT } from '../settings';
import type { Materialized } from './dataflow';
import { EVERYTHING } from './demand';
import { flowOf, type Flow } from './flow';
import type { Query } from './query';

/** Runs a round at a time, until one gives no rows or there are `wanted` rows in all. */
export async function lowerRecursion(
  query: Query,
  plan: Recursion,
  wanted = Infinity,
): Promise<Flow> {
  const rounds: Materialized[] = [];
  let total = 0;
  while (total < wanted && rounds.at(-1)?.size.rows !== 0) {
    if (rounds.length > plan.maxDepth) throw tooDeep(plan.maxDepth);
    const flow = await query.lower(rounds.length === 0 ? plan.anchor : plan.step, EVERYTHING);
    // A step that holds a union would otherwise double the number of partitions each round.
    const round = await query.materialize(query.coalesce(query.rows(flow), query.parallelism));
    rounds.push(round);
    query.lastRounds.set(plan.id, round);
    total += round.size.rows;
    const maxRows = query.settings.get(RECURSION_ROW_LIMIT);
    if (total > maxRows && wanted === Infinity) throw tooManyRows(maxRows);
  }
  query.lastRounds.delete(plan.id);
  return flowOf(query.coalesce(query.union(rounds, plan.output), query.parallelism));
}

function tooDeep(maxDepth: number): SparkError {
  return new SparkError(
    'RECURSION_LEVEL_LIMIT_EXCEEDED',
    `A recursive CTE still gave rows after ${maxDepth} rounds. ` +
      'Check its stop condition, or raise the limit with MAX RECURSION LEVEL.',
  );
}

function tooManyRows(maxRows: number): SparkError {
  return new SparkError(
    'RECURSION_ROW_LIMIT_EXCEEDED',
    `A recursive CTE gave over ${maxRows} rows. ` +
      `Check its stop condition, or raise \`${RECURSION_ROW_LIMIT.key}\`.`,
  );
}
