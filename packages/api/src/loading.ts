/* eslint-disable @typescript-eslint/no-require-imports -- in the bundle, `require` runs a module on first use */
import { registerExports } from '@firesteel/closure';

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
export function loadPortable(name: string): void {
  (PACKAGES.get(name.slice(0, name.indexOf('.'))) ?? loadApi)();
}

/** The entry point for `import` calls this, so that `toArrow` uses the same build as the user. */
export function noteImport(): void {
  (require('@firesteel/columnar') as typeof import('@firesteel/columnar')).useImportedArrow();
}
