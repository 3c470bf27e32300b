import { join } from 'node:path';
import { localBackends, provideHooks } from '@firesteel/rdd';
import { sparkBackends } from '@firesteel/spark';

const [local, spark] = [localBackends(join(__dirname, 'worker.cjs')), sparkBackends(__dirname)];
provideHooks({ createBackend: (...args) => local(...args) ?? spark(...args) });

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
