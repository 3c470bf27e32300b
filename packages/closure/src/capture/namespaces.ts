import Module from 'node:module';
import { types } from 'node:util';
import { Recipe } from '../graph/recipe';
import { isReexport, isUserExports, markUserExports, referenceTo } from './exports-index';
import { sourceOf } from './globals';
import { fieldsFill } from './properties';
import type { Use } from './uses';

type MemberUse = Pick<Use, 'path' | 'isMethodCall'>;

/** An ES module's namespace, or a test runner's stand-in for one. */
export function isModuleNamespace(value: object): boolean {
  return (
    types.isModuleNamespaceObject(value) || Reflect.get(value, Symbol.toStringTag) === 'Module'
  );
}

/** Whether this holds a module's exports, in any of the forms that loaders and compilers give them. */
export function isNamespace(value: unknown): value is object {
  if (typeof value !== 'object' || value === null) return false;
  if (isModuleNamespace(value) || value instanceof Module) return true;
  if (types.isProxy(value)) return isUserExports(value);
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return false;
  if (Object.hasOwn(value, '__esModule')) return true;
  if (isUserExports(value)) return Object.getPrototypeOf(value) === Object.prototype;
  return isCompiledImport(value);
}

/** What a compiler makes of an `import`: `default`, a getter for each other export, or both. */
function isCompiledImport(value: object): boolean {
  let getters = 0;
  for (const key in value) {
    if (key === 'default' || !Object.hasOwn(value, key)) continue;
    const { get } = Object.getOwnPropertyDescriptor(value, key)!;
    if (!get || !(Object.hasOwn(value, 'default') || isReexport(get))) return false;
    getters++;
  }
  return getters > 0 || isUserExports(Object.getOwnPropertyDescriptor(value, 'default')?.value);
}

/** The namespace of a CommonJS file that Node did not load repeats each key of its default export. */
function isCommonJsInterop(namespace: object): boolean {
  const exports = readExport(namespace, 'default');
  if (typeof exports !== 'object' || exports === null) return false;
  if (Object.getPrototypeOf(exports) !== Object.prototype) return false;
  for (const key in exports) if (!(key in namespace)) return false;
  return true;
}

/** Sends only the members of a namespace that are used, since the others may not be able to travel. */
export class Namespaces {
  /** One object on the worker for each namespace. Every function adds the members that it uses. */
  private readonly copies = new Map<object, Recipe>();

  /** What to send in place of `value`. Anything but a namespace is sent as it is. */
  narrow(value: unknown, uses: readonly MemberUse[]): unknown {
    if (!isNamespace(value) || referenceTo(value)) return value;
    if (isCommonJsInterop(value)) markUserExports(readExport(value, 'default'));
    if (uses.some((use) => needsWhole(value, use))) return this.whole(value);
    const keys = new Set(uses.map(({ path }) => path[0]));
    return this.withMembers(value, [...keys], (key, member) =>
      this.narrow(
        member,
        uses
          .filter(({ path }) => path[0] === key)
          .map((use) => ({ ...use, path: use.path.slice(1) })),
      ),
    );
  }

  whole(namespace: object): Recipe {
    return this.withMembers(namespace, Object.keys(namespace), (_key, member) => member);
  }

  private withMembers(
    namespace: object,
    keys: string[],
    send: (key: string, member: unknown) => unknown,
  ): Recipe {
    if (!this.copies.has(namespace)) this.copies.set(namespace, new Recipe('object'));
    const parts = keys.flatMap((key) => {
      const member = readExport(namespace, key);
      return member === undefined && !(key in namespace) ? [] : [key, send(key, member)];
    });
    return new Recipe('same', [this.copies.get(namespace)], [fieldsFill(parts)]);
  }
}

/**
 * A method that mentions `this` may reach any of its neighbours. In a notebook's `Proxy` and in an
 * ES module, a member is a variable, and its call was not written as a method's.
 */
function needsWhole(namespace: object, { path, isMethodCall }: MemberUse): boolean {
  if (path.length === 0) return true;
  if (path.length > 1 || !isMethodCall) return false;
  if (isModuleNamespace(namespace) || types.isProxy(namespace)) return false;
  const member = readExport(namespace, path[0]);
  return typeof member === 'function' && !referenceTo(member) && /\bthis\b/.test(sourceOf(member));
}

function readExport(namespace: object, key: string): unknown {
  try {
    return Reflect.get(namespace, key);
  } catch (error) {
    // The export's declaration has not run yet.
    if (error instanceof ReferenceError) return undefined;
    throw error;
  }
}
