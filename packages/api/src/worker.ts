import { serveTasks } from '@firesteel/rdd';

/** The packages that define portables, by the first part of those portables' names. */
const PACKAGES = new Map<string, () => Promise<unknown>>([
  ['execution', () => import('@firesteel/execution')],
  ['sources', () => import('@firesteel/sources')],
  ['dataframe', () => import('@firesteel/dataframe')],
]);

/** Loads only what a task names, so that a job of plain RDDs never waits for the SQL engine. */
function loadPortable(name: string): Promise<unknown> {
  const load = PACKAGES.get(name.slice(0, name.indexOf('.')));
  return load ? load() : import('./index');
}

/** A worker thread's entry point. */
export function runWorker(): void {
  serveTasks(loadPortable);
}
