export { executePlan, explainExecution, streamPlan, type Execution } from './execute';
export type { QueryContext } from './lowering/dataflow';
export { batchCodec } from './operators/batches';
export { cachedRelation, localRelation } from './relations';
