import { internalError } from '@firesteel/base';

/** A call that makes the value again on the other side. */
export interface PortableCall {
  readonly name: string;
  readonly args: readonly unknown[];
}

const definitions = new Map<string, object>();
const calls = new WeakMap<object, PortableCall>();
const classNames = new WeakMap<object, string>();
let loadPortable: ((name: string) => void) | undefined;

/**
 * Defines one of the engine's own operators. What the returned function makes travels as `name` and
 * its arguments, and the worker calls its own `factory`, so no source is inspected. The factory
 * must return a new function or object each time, and the arguments must not change afterwards.
 */
export function portable<Args extends unknown[], Result extends object>(
  name: string,
  factory: (...args: Args) => Result,
): (...args: Args) => Result {
  const make = (...args: Args): Result => {
    const result = factory(...args);
    calls.set(result, { name, args });
    return result;
  };
  define(name, make);
  return make;
}

/** Lets one of the engine's classes travel by name, and its instances as their own properties. */
export function portableClass(name: string, type: abstract new (...args: never) => object): void {
  define(name, type);
  classNames.set(type, name);
}

function define(name: string, definition: object): void {
  if (definitions.has(name)) throw internalError(`\`${name}\` is defined twice.`);
  definitions.set(name, definition);
}

/** Says how this thread loads the package that defines a portable which it has not met. */
export function setPortableLoader(load: (name: string) => void): void {
  loadPortable = load;
}

export function portableDefinition(name: string): object {
  if (!definitions.has(name)) loadPortable?.(name);
  const definition = definitions.get(name);
  if (!definition) throw internalError(`This thread has no operator named \`${name}\`.`);
  return definition;
}

export function portableCallOf(value: object): PortableCall | undefined {
  return calls.get(value);
}

export function portableClassName(type: object): string | undefined {
  return classNames.get(type);
}
