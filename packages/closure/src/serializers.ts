import { SparkError } from '@firesteel/base';
import { portable } from './portable';
import { snapshot, type Snapshot } from './snapshot';

/** Turns instances of one class into data that can travel, and back. */
export interface Serializer<Instance, Data = unknown> {
  serialize(instance: Instance): Data;
  deserialize(data: Data): Instance;
}

/** Not a constructor type, which a class with a private constructor would not match. */
type AnyClass<Instance> = NewableFunction & { readonly prototype: Instance };

const serializers = new WeakMap<object, Serializer<object>>();
const registeredHere = new Map<object, Snapshot>();

const registration = portable(
  'closure.registration',
  (type: AnyClass<object>, serializer: Serializer<object>) => {
    if (!registeredHere.has(type)) serializers.set(type.prototype, serializer);
    return {};
  },
);

/**
 * Says how instances of a class travel, in functions and as records. Use it for a class with
 * `#private` fields, or one that holds something that must be opened again. It applies to that
 * class alone, not to its subclasses.
 */
export function registerSerializer<Instance extends object, Data>(
  type: AnyClass<Instance>,
  serializer: Serializer<Instance, Data>,
): void {
  const isValid =
    typeof type === 'function' &&
    typeof type.prototype === 'object' &&
    typeof serializer?.serialize === 'function' &&
    typeof serializer.deserialize === 'function';
  if (!isValid) {
    throw new SparkError(
      'INVALID_SERIALIZER',
      'registerSerializer takes a class, then an object with the functions `serialize` and `deserialize`.',
    );
  }
  registeredHere.delete(type);
  const site = `registerSerializer(${type.name})`;
  registeredHere.set(type, snapshot(registration(type, serializer as Serializer<object>), site));
}

export function serializerFor(prototype: object): Serializer<object> | undefined {
  return serializers.get(prototype);
}

/** Values that, when revived, repeat this thread's registrations. */
export function registrations(): Snapshot[] {
  return [...registeredHere.values()];
}
