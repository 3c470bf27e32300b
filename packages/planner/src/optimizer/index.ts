export { estimateRows } from './estimates';
export { optimize, type OptimizerOptions } from './optimize';
