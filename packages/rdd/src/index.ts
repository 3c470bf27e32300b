export { SparkConf } from './api/conf';
export { SparkContext, type SparkContextOptions } from './api/context';
export { RDD } from './api/rdd';
export { StatCounter } from './api/stat-counter';
export { StorageLevel } from './api/storage-level';
export type { Value } from './api/types';
export { Partitioner } from './keys/partitioner';
export type { Accumulator, AccumulatorParam } from './shared/accumulator';
export type { Broadcast } from './shared/broadcast';
export { SparkFiles } from './shared/files';

// For the packages above. None of these is public.
export type * from './backend/backend';
export { threadBackends } from './backend/threads/backend';
export { serveTasks } from './backend/threads/serve';
export * from './engine';
export { provideHooks } from './hooks';
export { APP_NAME, MASTER } from './settings';
export { refuseInTasks } from './shared/variable';
export type { Codec } from './task/codec';
export type { TaskContext } from './task/context';
export { tuneMemoryForLargeInput } from './task/memory-tuning';
