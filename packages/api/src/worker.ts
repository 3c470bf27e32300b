import { serveTasks } from '@firesteel/rdd';
import { loadOnDemand } from './loading';

/** The entry of a local worker. */
export function runWorker(): void {
  loadOnDemand();
  serveTasks();
}
