export * from './exports/rdd';
export * from './exports/sql';
export { SparkError, type SourcePosition } from '@firesteel/base';
