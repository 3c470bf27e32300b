import { PropertyFlag } from '../graph/fillers';
import type { Fill } from '../graph/recipe';
import { propertyStep } from '../refusal';

const ORDINARY = PropertyFlag.Enumerable | PropertyFlag.Configurable | PropertyFlag.Writable;

/** Fills that copy own properties as they are defined: a getter travels as a getter, unread. */
export function ownPropertyFills(value: object, keys = Reflect.ownKeys(value)): Fill[] {
  const fills = keys.length > 0 ? [ordinaryFill(value, keys) ?? propertiesFill(value, keys)] : [];
  if (!Object.isExtensible(value)) fills.push({ filler: 'closed', parts: [] });
  return fills;
}

function ordinaryFill(value: object, keys: (string | symbol)[]): Fill | undefined {
  const parts: unknown[] = [];
  for (const key of keys) {
    const descriptor = Object.getOwnPropertyDescriptor(value, key)!;
    if (flagsOf(descriptor) !== ORDINARY) return undefined;
    parts.push(key, descriptor.value);
  }
  return fieldsFill(parts);
}

/** `parts` are keys and values in turn. */
export function fieldsFill(parts: unknown[]): Fill {
  return { filler: 'fields', parts, step: (index) => propertyStep(parts[index & ~1] as string) };
}

export function propertiesFill(value: object, keys: (string | symbol)[]): Fill {
  const parts = keys.flatMap((key) => {
    const descriptor = Object.getOwnPropertyDescriptor(value, key)!;
    return [key, flagsOf(descriptor), descriptor.get ?? descriptor.value, descriptor.set];
  });
  return { filler: 'properties', parts, step: (index) => propertyStep(keys[index >> 2]) };
}

function flagsOf(descriptor: PropertyDescriptor): number {
  return (
    (descriptor.enumerable ? PropertyFlag.Enumerable : 0) |
    (descriptor.configurable ? PropertyFlag.Configurable : 0) |
    (descriptor.writable ? PropertyFlag.Writable : 0) |
    ('value' in descriptor ? 0 : PropertyFlag.Accessor)
  );
}
