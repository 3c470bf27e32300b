import { isBuiltin } from 'node:module';

/** Node's own globals are not enumerable, except for these. A program's own are. */
const ENUMERABLE_GLOBALS = new Set([
  'atob',
  'btoa',
  'clearImmediate',
  'clearInterval',
  'clearTimeout',
  'crypto',
  'fetch',
  'global',
  'localStorage',
  'navigator',
  'performance',
  'queueMicrotask',
  'sessionStorage',
  'setImmediate',
  'setInterval',
  'setTimeout',
  'structuredClone',
]);

/** Globals that every worker has, though the REPL also knows them as names of modules. */
const ALSO_MODULES = new Set(['console', 'crypto', 'process']);

/** Whether a worker has a global of this name too. */
export function isStandardGlobal(name: string): boolean {
  if (ENUMERABLE_GLOBALS.has(name) || ALSO_MODULES.has(name)) return true;
  const descriptor = Object.getOwnPropertyDescriptor(globalThis, name);
  return descriptor !== undefined && !descriptor.enumerable && !isAddedByRepl(name);
}

/** The REPL and `node -e` offer `require`, and each of Node's modules by its name. */
function isAddedByRepl(name: string): boolean {
  return name === 'require' || name === '_' || isBuiltin(name);
}

export function sourceOf(fn: object): string {
  return Function.prototype.toString.call(fn);
}

/** True of built-in, add-on and bound functions. */
export function isNative(fn: object): boolean {
  return /^function [^(]*\(\) \{\s*\[native code\]\s*\}$/.test(sourceOf(fn));
}

/** Whether this is a global function or class, perhaps of another realm, as the REPL's can be. */
export function isGlobalFunction(fn: object): boolean {
  const name: unknown = Object.getOwnPropertyDescriptor(fn, 'name')?.value;
  if (typeof name !== 'string' || !isStandardGlobal(name)) return false;
  return Reflect.get(globalThis, name) === fn || (isNative(fn) && !(fn instanceof Function));
}
