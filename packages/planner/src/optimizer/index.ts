export { estimateRows } from './estimates/rows';
export { splitJoinCondition, type JoinKey } from './joins/keys';
export { optimize, type OptimizerOptions } from './optimize';
export { orientComparisons } from './expressions/orient-comparisons';
export { relationsOf } from './rule';
