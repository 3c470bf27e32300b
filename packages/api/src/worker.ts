import { registerExports, setPortableLoader } from '@firesteel/closure';
import { serveTasks } from '@firesteel/rdd';
import { loadApi, loadPortable } from './loading';

/** A worker thread's entry. It loads the SQL engine only if a task turns out to need it. */
export function runWorker(): void {
  registerExports(new Proxy({}, { get: (_, name) => Reflect.get(loadApi(), name) }));
  setPortableLoader(loadPortable);
  serveTasks();
}
