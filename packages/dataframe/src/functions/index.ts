export {
  avg,
  count,
  count_distinct,
  countDistinct,
  max,
  mean,
  min,
  sum,
  sum_distinct,
} from './aggregates';
export * from './basics';
export * from './collections';
export * from './dates';
export * from './formats';
export * from './general';
export * from './generators';
export * from './lambdas';
export * from './numbers';
export * from './statistics';
export * from './text';
export * from './windows';
export { udaf, udf, udtf } from '../udf/functions';
