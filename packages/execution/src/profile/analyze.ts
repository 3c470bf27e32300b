import { portable } from '@firesteel/closure';
import type { Plan } from '@firesteel/planner';
import type { QueryFigures } from '@firesteel/rdd';
import type { QueryContext } from '../lowering/dataflow';
import { EVERYTHING } from '../lowering/demand';
import { Query } from '../lowering/query';
import type { Batches } from '../operators/batches';
import { Profile } from './profile';

const discard = portable('execution.discard', () => {
  // eslint-disable-next-line require-yield -- an operator that gives no rows
  return async function* (batches: Batches): Batches {
    for await (const batch of batches) batch.release?.();
  };
});

/** Runs an optimized plan for its figures. The rows stay with the workers, however many they are. */
export async function profilePlan(plan: Plan, context: QueryContext): Promise<QueryFigures> {
  const profile = new Profile();
  const query = new Query(context, profile);
  try {
    const rows = query.rows(await query.lower(plan, EVERYTHING));
    await query.collect(query.map(rows, 'discard', discard()));
    return profile.figures();
  } finally {
    query.release();
  }
}
