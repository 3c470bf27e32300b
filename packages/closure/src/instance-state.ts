import { types } from 'node:util';
import { lineageOf, refuseRuntimeObject } from './capture/lineage';
import { Refusal } from './refusal';
import { serializerFor } from './serializers';

/**
 * What a class instance is by value, as when it is a key: its registered serializer's data, or else
 * its own fields. Throws for an instance whose state is hidden, since all such would seem equal.
 */
export function instanceState(instance: object): unknown {
  const prototype = Object.getPrototypeOf(instance);
  const serializer = prototype && serializerFor(prototype);
  if (serializer) return serializer.serialize(instance);
  try {
    const base = prototype ? lineageOf(prototype).base : 'Object';
    if (base === 'Object') return ownFields(instance);
    if (types.isRegExp(instance) || base === 'URL' || base === 'URLSearchParams')
      return String(instance);
    throw refuseRuntimeObject(base);
  } catch (error) {
    throw error instanceof Refusal ? error.toRecordError() : error;
  }
}

/** Some packages give each instance a `constructor` of its own, which is no part of its value. */
function ownFields(instance: object): object {
  const { constructor, ...fields } = instance;
  return typeof constructor === 'function' ? fields : { ...instance };
}
