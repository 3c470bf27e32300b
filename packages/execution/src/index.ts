export { executePlan, explainExecution, streamPlan, type Execution } from './execute';
export type { QueryContext } from './lowering/dataflow';
export { batchCodec, bytesCodec } from './operators/batches';
export { profilePlan } from './profile/analyze';
export { cachedRelation, localRelation, rddRelation } from './relations';
export { objectMaker } from './codegen/objects';
