/** The bundle's entry. `tsup.config.ts` writes the published entry points on top of it. */
import { registerExports } from '@firesteel/closure';
import * as api from './index';

registerExports(api);

export { api };
export { runWorker } from './worker';
