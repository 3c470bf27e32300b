/** The bundle's entry. `tsup.config.ts` writes the published entry points on top of it. */
export { importerFor } from '@firesteel/closure';
export { loadApi, noteImport } from './loading';
export { runSparkTask } from './spark-task';
export { runWorker } from './worker';
