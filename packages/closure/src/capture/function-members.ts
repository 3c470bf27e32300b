import type { Fill } from '../graph/recipe';
import type { MethodSyntax } from './class-syntax';
import { isNative, sourceOf } from './globals';
import { classOf } from './lineage';
import type { Located } from './located';
import { propertiesFill } from './properties';

/** What V8 gives every function. */
const AUTOMATIC = new Set<PropertyKey>(['length', 'name', 'prototype', 'arguments', 'caller']);

/** Whether instances may be made from it, as from a class or an old-style constructor. */
export function isClassLike({ fn, syntax }: Located): boolean {
  if (syntax.classSyntax) return true;
  const prototype = instancePrototype(fn);
  if (!prototype) return false;
  return (
    syntax.ownThis !== undefined ||
    Reflect.ownKeys(prototype).some((key) => key !== 'constructor') ||
    !isRuntimePrototype(Object.getPrototypeOf(prototype), 'Object')
  );
}

/** Fills for what a function's text does not define: static fields, and members added later. */
export function memberFills(located: Located): Fill[] {
  const { fn, syntax } = located;
  const fills: Fill[] = [];
  const addedTo = (holder: object): (string | symbol)[] =>
    Reflect.ownKeys(holder).filter((key) => !isDefinedByText(located, holder, key));

  const prototype = instancePrototype(fn);
  if (prototype && classOf(prototype) !== fn) {
    fills.push(propertiesFill(fn, ['prototype']));
  } else if (prototype) {
    const parent = Object.getPrototypeOf(prototype);
    if (!syntax.classSyntax?.parent && !isRuntimePrototype(parent, 'Object')) {
      fills.push({ filler: 'prototypeParent', parts: [parent] });
    }
    const { parts, step } = propertiesFill(prototype, addedTo(prototype));
    fills.push({
      filler: 'prototypeProperties',
      parts,
      step: (index) => ({ text: `.prototype${step!(index).text}` }),
    });
  }
  const parent = Object.getPrototypeOf(fn);
  if (!syntax.classSyntax?.parent && !isRuntimePrototype(parent, 'Function')) {
    fills.push({ filler: 'prototype', parts: [parent] });
  }
  fills.push(propertiesFill(fn, addedTo(fn)));
  return fills.filter(({ parts }) => parts.length > 0);
}

/** The key that a computed method name gave when the class was defined. */
export function computedKeyOf(located: Located, method: MethodSyntax): PropertyKey {
  const holder = method.isStatic ? located.fn : instancePrototype(located.fn)!;
  const keys = Reflect.ownKeys(holder).filter((key) =>
    functionsAt(holder, key).some((member) => isTextOf(located, method, member)),
  );
  // If the method has been replaced since, its replacement travels as a member.
  return keys[0] ?? Symbol('replaced');
}

function instancePrototype(fn: object): object | undefined {
  const prototype = Object.getOwnPropertyDescriptor(fn, 'prototype')?.value;
  const isGenerator = /Generator/.test(Reflect.get(fn, Symbol.toStringTag));
  return typeof prototype === 'object' && prototype !== null && !isGenerator
    ? prototype
    : undefined;
}

/** Goes by name, since the REPL may have a realm of its own. `AsyncFunction` is a `Function`. */
function isRuntimePrototype(prototype: object | null, name: string): boolean {
  const type = prototype && classOf(prototype);
  return Boolean(type && isNative(type) && type.name.endsWith(name));
}

function isDefinedByText(located: Located, holder: object, key: string | symbol): boolean {
  if (holder !== located.fn && key === 'constructor') return true;
  if (holder === located.fn && AUTOMATIC.has(key)) {
    if (!Object.prototype.propertyIsEnumerable.call(holder, key)) return true;
  }
  const methods = located.syntax.classSyntax?.methods ?? [];
  const members = functionsAt(holder, key);
  return (
    members.length > 0 &&
    members.every((member) =>
      methods.some((method) => isTextOf(located, method, member) && hasName(member, key)),
    )
  );
}

/** False of an alias, such as `List.prototype.add = List.prototype.push`. */
function hasName(method: object, key: string | symbol): boolean {
  const name = typeof key === 'symbol' ? `[${key.description}]` : key;
  return [name, `get ${name}`, `set ${name}`, ''].includes(Reflect.get(method, 'name'));
}

function functionsAt(holder: object, key: string | symbol): object[] {
  const { value, get, set } = Object.getOwnPropertyDescriptor(holder, key)!;
  return [value, get, set].filter((member) => typeof member === 'function');
}

/** A method's own text leaves out `static`. */
function isTextOf({ source }: Located, method: MethodSyntax, member: object): boolean {
  return source.endsWith(sourceOf(member), method.end);
}
