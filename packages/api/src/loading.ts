/* eslint-disable @typescript-eslint/no-require-imports -- in the bundle, `require` runs a module on first use */
import { registerExports, setPortableLoader } from '@firesteel/closure';

/** The packages that define portables, by the first part of those portables' names. */
const PACKAGES = new Map<string, () => unknown>([
  ['execution', () => require('@firesteel/execution')],
  ['sources', () => require('@firesteel/sources')],
  ['dataframe', () => require('@firesteel/dataframe')],
]);

/** All that `firesteel` exports. */
export function loadApi(): object {
  const api: object = require('./index');
  registerExports(api);
  return api;
}

/** Loads the package that defines the portable of this name. */
function loadPortable(name: string): void {
  (PACKAGES.get(name.slice(0, name.indexOf('.'))) ?? loadApi)();
}

/** Sets up a thread that runs tasks. It loads the SQL engine only if a task turns out to need it. */
export function loadOnDemand(): void {
  registerExports(new Proxy({}, { get: (_, name) => Reflect.get(loadApi(), name) }));
  setPortableLoader(loadPortable);
}

/** The entry point for `import` calls this, so that `toArrow` uses the same build as the user. */
export function noteImport(): void {
  (require('@firesteel/columnar') as typeof import('@firesteel/columnar')).useImportedArrow();
}
