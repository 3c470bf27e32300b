/* eslint-disable @typescript-eslint/no-require-imports -- in the bundle, `require` runs a module on first use */
import { join } from 'node:path';
import { localBackends, provideHooks } from '@firesteel/rdd';
import { sparkBackends } from '@firesteel/spark';

const workerScript = join(__dirname, 'worker.cjs');
const [local, spark] = [localBackends(workerScript), sparkBackends(__dirname)];

provideHooks({
  createBackend: (...args) => local(...args) ?? spark(...args),
  openJobPage: (...args) =>
    (require('../ui/open') as typeof import('../ui/open')).openJobPage(workerScript, ...args),
  drawLineage: (stages) =>
    (require('../ui/lineage/picture') as typeof import('../ui/lineage/picture')).drawLineage(
      stages,
    ),
});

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
