/** The bundle's entry. `tsup.config.ts` writes the published entry points on top of it. */
export * as api from './index';
export { runWorker } from './worker';
