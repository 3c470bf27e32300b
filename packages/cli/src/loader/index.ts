/**
 * Lets a program load TypeScript, and gives it the command's own copy of `firesteel`. This is a
 * bundle of its own: it holds a compiler, and Node loads it again on the thread of module hooks.
 */
import Module from 'node:module';
import { pathToFileURL } from 'node:url';

export { entryFormat } from './formats';
export { initialize, load, resolve } from './import-hooks';
export { hookRequire } from './require-hooks';

let isImportHooked = false;

/** Starts a thread, so it is left until it is needed. Node has no hooks before 20.6. */
export function hookImport(entryFile?: string): void {
  if (!isImportHooked) Module.register?.(pathToFileURL(__filename), { data: entryFile });
  isImportHooked = true;
}
