export * from './exports/rdd';
export * from './exports/sql';
export * from './exports/stores';
export { SparkError, type SourcePosition } from '@firesteel/base';
