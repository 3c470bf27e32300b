import { isAbsolute, join, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

/**
 * Modules travel under the paths that they have on the driver. A worker on another machine keeps
 * its copies of them under one folder, the mirror, and is sent those that the driver has named.
 */

/** A module as some file would ask for it. */
export interface ModuleRequest {
  readonly specifier: string;
  readonly from: string;
}

/** What a mirror's folder is called, so that the driver can tell its paths in a stack. */
export const MIRROR_NAME = 'firesteel-mirror';

let mirror: { readonly root: string; onMissing(request: ModuleRequest): void } | undefined;
const inUse = new Map<string, ModuleRequest>();

/** Has this worker look for modules under `root`, and tell of each `import` that finds none. */
export function mirrorModules(root: string, onMissing: (request: ModuleRequest) => void): void {
  mirror = { root, onMissing };
}

/** An absolute path in the form that can follow a mirror's root, on any system. */
export function slashedPath(path: string): string {
  return sep === '/' ? path : `/${path.replaceAll(sep, '/')}`;
}

function changePath(module: string, change: (path: string) => string): string {
  if (!module.startsWith('file:')) return isAbsolute(module) ? change(module) : module;
  const { search, hash } = new URL(module);
  return pathToFileURL(change(fileURLToPath(module))).href + search + hash;
}

/** Where this thread has a file of the driver's. It takes a path or a URL, and leaves a name be. */
export function localPath(module: string): string {
  if (!mirror) return module;
  const { root } = mirror;
  const slashed = module.replace(/^[a-z]:\\.*/i, (path) => `/${path.replaceAll('\\', '/')}`);
  return changePath(slashed, (path) => (path.startsWith(root) ? path : join(root, path)));
}

/** The reverse of `localPath`. */
export function driverPath(module: string): string {
  if (!mirror) return module;
  const { root } = mirror;
  return changePath(module, (path) => (path.startsWith(root) ? path.slice(root.length) : path));
}

/** Takes any worker's mirror off the front of a path or URL. */
export function withoutMirror(file: string): string {
  return file.replace(new RegExp(`^(file://)?.*/${MIRROR_NAME}(?=/)`), '$1');
}

function asPath(module: string): string {
  return module.startsWith('file:') ? fileURLToPath(module) : module;
}

/** Notes that something which travels will load a module. A file's own path needs no `from`. */
export function noteModule(module: string, from = asPath(module)): void {
  const key = `${from}\0${module}`;
  if (isAbsolute(from) && !inUse.has(key)) inUse.set(key, { specifier: asPath(module), from });
}

/** All that have been noted in this thread. Each is the same object every time. */
export function modulesInUse(): ModuleRequest[] {
  return [...inUse.values()];
}

/** Tells the mirror's keeper which module a failed `import` lacked. Only the message names it. */
export function noteFailedImport(error: unknown): void {
  const match = /^Cannot find (?:package|module) '(.*)' imported from (.*)/.exec(
    String((error as Error | undefined)?.message),
  );
  if (match) mirror?.onMissing({ specifier: driverPath(match[1]), from: driverPath(match[2]) });
}
