import type { Batch } from '@firesteel/columnar';
import type { Plan } from '@firesteel/planner';
import type { RDD } from '@firesteel/rdd';
import type { QueryContext } from './lowering/dataflow';
import { EVERYTHING } from './lowering/demand';
import type { Batched } from './lowering/flow';
import { Query } from './lowering/query';
import { passOn } from './operators/batches';
import { pipelineSource } from './pipeline/loop';

export interface Execution {
  readonly rdd: RDD<Batch>;
  /** Frees what the query holds, after which `rdd` is of no use. Else the garbage collector does. */
  release(): void;
}

async function lowerRoot(query: Query, plan: Plan): Promise<Batched> {
  return query.rows(await query.lower(plan, EVERYTHING));
}

/** Turns an optimized plan into an RDD. On the way it runs the jobs that size joins and sorts. */
export async function executePlan(plan: Plan, context: QueryContext): Promise<Execution> {
  const query = new Query(context);
  try {
    // The caller gets an RDD of its own, to cache if it likes.
    const { rdd } = query.map(await lowerRoot(query, plan), 'result', passOn());
    return { rdd, release: () => query.release() };
  } catch (error) {
    query.release();
    throw error;
  }
}

/** A plan's rows, in order. Leaving the loop stops the job. */
export async function* streamPlan(plan: Plan, context: QueryContext): AsyncIterable<Batch> {
  const query = new Query(context);
  try {
    yield* query.stream(await lowerRoot(query, plan));
  } finally {
    query.release();
  }
}

/** The RDDs of a plan's last job, and the code of all its loops. Its earlier jobs have to run. */
export async function explainExecution(
  plan: Plan,
  context: QueryContext,
): Promise<{ lineage: string; code: string[] }> {
  const query = new Query(context);
  try {
    const { rdd } = await lowerRoot(query, plan);
    return { lineage: await rdd.toDebugString(), code: query.pipelines.map(pipelineSource) };
  } finally {
    query.release();
  }
}
