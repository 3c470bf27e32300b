import { builtinModules, createRequire } from 'node:module';
import { types } from 'node:util';
import { isStandardGlobal } from './globals';
import { packageFolder } from './scripts';

/** Where a worker finds its own copy of a value. */
export interface ExportReference {
  /** `ENGINE`, `GLOBALS`, `node:NAME`, the path of a CommonJS file or the URL of an ES module. */
  readonly module: string;
  readonly path: readonly string[];
}

export const ENGINE = 'firesteel';
export const GLOBALS = 'globalThis';

/** Reaches `lodash.fp.map`, and for globals `Array.prototype.slice`. */
const DEPTH = 2;
const GLOBALS_DEPTH = 3;

const references = new WeakMap<object, ExportReference>();
const loaded = new Map<string, object>([[GLOBALS, globalThis]]);
const indexed = new Set<string>();
const userExports = new WeakSet<object>();

/** Makes what Firesteel exports travel by name. */
export function registerExports(api: object): void {
  addModule(ENGINE, api);
}

/** Remembers a module that `require` does not know of. It is indexed when next needed. */
export function addModule(module: string, exports: object): object {
  loaded.set(module, exports);
  return exports;
}

export function loadedModule(module: string): object | undefined {
  return loaded.get(module);
}

/** Looks among the modules that have been indexed so far. */
export function referenceTo(value: object): ExportReference | undefined {
  return references.get(value);
}

/** Whether this is the `exports` of one of the program's own CommonJS files. */
export function isUserExports(value: object): boolean {
  return userExports.has(value);
}

export function markUserExports(exports: unknown): void {
  if (isObject(exports)) userExports.add(exports);
}

/** Indexes the globals, Firesteel's exports and those of Node's modules that are in use. */
export function indexRuntime(): void {
  const require = createRequire(process.execPath);
  indexOnce(GLOBALS, () => globalThis);
  // Loading the others would cost time, and some print a deprecation warning.
  const inUse = new Set<string>(Reflect.get(process, 'moduleLoadList'));
  for (const name of [...builtinModules, 'test', 'sqlite']) {
    if (name.startsWith('_')) continue;
    if (name === 'process' || inUse.has(`NativeModule ${name}`)) {
      indexOnce(`node:${name}`, () => require(`node:${name}`));
    }
  }
  if (loaded.has(ENGINE)) indexOnce(ENGINE, () => loaded.get(ENGINE));
}

/** Indexes all that is loaded. A package's entry comes before its inner files, and so is preferred. */
export function indexEverything(): void {
  indexRuntime();
  for (const [module, exports] of loaded) indexOnce(module, () => exports);
  for (const [file, module] of Object.entries(createRequire(process.execPath).cache)) {
    if (!module || indexed.has(file) || file.endsWith('.json')) continue;
    // `firesteel run` gives programs an heir of the engine's exports, and its members travel by name.
    if (Object.prototype.isPrototypeOf.call(loaded.get(ENGINE) ?? {}, module.exports)) continue;
    if (packageFolder(file) || file.endsWith('.node')) {
      if (module.loaded) indexOnce(file, () => module.exports);
    } else {
      markUserExports(module.exports);
    }
  }
}

function indexOnce(module: string, load: () => unknown): void {
  if (indexed.has(module)) return;
  indexed.add(module);
  const exports = load();
  const depth = module === GLOBALS ? GLOBALS_DEPTH : DEPTH;
  // Breadth first, so that a value is known by its shortest path.
  const queue: [unknown, string[]][] = [[exports, []]];
  for (const [value, path] of queue) {
    if (!isObject(value) || references.has(value)) continue;
    const members = membersOf(value, path.length === 0);
    if (isPlainData(value, members)) continue;
    references.set(value, { module, path });
    if (path.length === depth) continue;
    for (const [key, member] of members) queue.push([member, [...path, key]]);
  }
}

/** A program may have changed a package's plain data, so that is copied like the program's own. */
function isPlainData(value: object, members: [string, unknown][]): boolean {
  if (types.isProxy(value)) return false;
  if (Array.isArray(value)) return value !== Array.prototype;
  const prototype = Object.getPrototypeOf(value);
  if (prototype !== Object.prototype || value === Function.prototype) return false;
  return !members.some(([, member]) => typeof member === 'function');
}

function membersOf(value: object, isRoot: boolean): [string, unknown][] {
  if (ArrayBuffer.isView(value) || (Array.isArray(value) && value.length > 0)) return [];
  if (types.isProxy(value) && !isRoot) return [];
  const members: [string, unknown][] = [];
  for (const key of Object.getOwnPropertyNames(value)) {
    if (value === globalThis && !isStandardGlobal(key)) continue;
    try {
      const { get, value: member } = Object.getOwnPropertyDescriptor(value, key)!;
      if (!get) members.push([key, member]);
      else if (isReexport(get)) members.push([key, Reflect.get(value, key)]);
    } catch {
      // An export that has not been initialised yet has no value to find.
    }
  }
  return members;
}

/** Compilers write `export` as a getter that reads a variable. Any other getter may do real work. */
export function isReexport(getter: () => unknown): boolean {
  return /^(\(\)\s*=>|function\s*\w*\s*\(\)\s*\{\s*return)\s*(?!this\b)[\w$.[\]]+;?\s*\}?$/.test(
    Function.prototype.toString.call(getter),
  );
}

function isObject(value: unknown): value is object {
  return typeof value === 'function' || (typeof value === 'object' && value !== null);
}
