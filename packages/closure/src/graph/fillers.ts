import { setVariables } from './revive-function';

export const enum PropertyFlag {
  Enumerable = 1,
  Configurable = 2,
  Writable = 4,
  Accessor = 8,
}

/** Each adds parts to a value that has been built. Files hold their positions: add at the end. */
const FILLERS = {
  items(array: unknown[], parts: unknown[]) {
    for (let index = 0; index < parts.length; index++) array[index] = parts[index];
  },
  entries(map: Map<unknown, unknown>, parts: unknown[]) {
    for (let index = 0; index < parts.length; index += 2) map.set(parts[index], parts[index + 1]);
  },
  members(set: Set<unknown>, parts: unknown[]) {
    for (const part of parts) set.add(part);
  },
  /** Keys and values of ordinary properties. */
  fields(target: object, parts: unknown[]) {
    for (let index = 0; index < parts.length; index += 2) {
      defineField(target, parts[index] as PropertyKey, parts[index + 1]);
    }
  },
  /** For each property: its key, its flags, its value or getter, and its setter. */
  properties(target: object, parts: unknown[]) {
    for (let index = 0; index < parts.length; index += 4) {
      const [key, flags, value, set] = parts.slice(index, index + 4);
      Reflect.defineProperty(target, key as PropertyKey, descriptor(flags as number, value, set));
    }
  },
  prototypeProperties(type: { prototype: object }, parts: unknown[]) {
    FILLERS.properties(type.prototype, parts);
  },
  prototype(target: object, [prototype]: unknown[]) {
    Reflect.setPrototypeOf(target, prototype as object | null);
  },
  prototypeParent(type: { prototype: object }, parts: unknown[]) {
    FILLERS.prototype(type.prototype, parts);
  },
  closed: (target: object) => Object.preventExtensions(target),
  variables: setVariables,
  missingProperties(target: object, parts: unknown[]) {
    const isMissing = (_part: unknown, index: number): boolean =>
      !Object.hasOwn(target, parts[index & ~3] as PropertyKey);
    FILLERS.properties(target, parts.filter(isMissing));
  },
};

export type FillerName = keyof typeof FILLERS;

const fillers = Object.values(FILLERS) as ((target: object, parts: unknown[]) => void)[];
const codes = new Map(Object.keys(FILLERS).map((name, code) => [name, code]));

export function fillerCode(name: FillerName): number {
  return codes.get(name)!;
}

export function fill(code: number, target: object, parts: unknown[]): void {
  fillers[code](target, parts);
}

/** Assignment is faster, but would run an inherited setter, such as that of `__proto__`. */
export function defineField(target: object, key: PropertyKey, value: unknown): void {
  if (key in target) {
    Object.defineProperty(target, key, {
      value,
      enumerable: true,
      configurable: true,
      writable: true,
    });
  } else {
    (target as Record<PropertyKey, unknown>)[key] = value;
  }
}

function descriptor(flags: number, value: unknown, set: unknown): PropertyDescriptor {
  const enumerable = Boolean(flags & PropertyFlag.Enumerable);
  const configurable = Boolean(flags & PropertyFlag.Configurable);
  return flags & PropertyFlag.Accessor
    ? ({ enumerable, configurable, get: value, set } as PropertyDescriptor)
    : { enumerable, configurable, value, writable: Boolean(flags & PropertyFlag.Writable) };
}
