import { join } from 'node:path';
import { provideHooks, threadBackends } from '@firesteel/rdd';

provideHooks({ createBackend: threadBackends(join(__dirname, 'worker.cjs')) });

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
  type Broadcast,
  type SparkContextOptions,
} from '@firesteel/rdd';
