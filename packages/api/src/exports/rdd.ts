import { join } from 'node:path';
import { localBackends, provideHooks } from '@firesteel/rdd';

provideHooks({ createBackend: localBackends(join(__dirname, 'worker.cjs')) });

export { registerSerializer, type Serializer } from '@firesteel/closure';
export {
  Partitioner,
  RDD,
  SparkConf,
  SparkContext,
  SparkFiles,
  StatCounter,
  StorageLevel,
  type Accumulator,
  type AccumulatorParam,
  type ActionOptions,
  type Broadcast,
  type SparkContextOptions,
  type SparkEvent,
} from '@firesteel/rdd';
