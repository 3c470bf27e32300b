import { portableClass } from '@firesteel/closure';
import { LARGEST_MAP, resultTooLarge } from '../memory/limits';
import { forEachInSlices } from '../scheduler/slices';
import { isSimpleKey, keyText } from './identity';

/** For each map, the object that it holds for a key's text. Outside it, so that it travels bare. */
const heldKeys = new WeakMap<object, Map<string, unknown>>();

function heldKeysOf(map: Map<unknown, unknown>): Map<string, unknown> {
  let held = heldKeys.get(map);
  if (!held) {
    const composite = [...map.keys()].filter((key) => !isSimpleKey(key));
    heldKeys.set(map, (held = new Map(composite.map((key) => [keyText(key), key]))));
  }
  return held;
}

function heldKey<K>(map: Map<K, unknown>, key: K): K {
  return isSimpleKey(key) ? key : ((heldKeysOf(map).get(keyText(key)) as K) ?? key);
}

/** A `Map` that compares keys by value. */
class ValueMap<K, V> extends Map<K, V> {
  override get(key: K): V | undefined {
    return super.get(heldKey(this, key));
  }

  override has(key: K): boolean {
    return super.has(heldKey(this, key));
  }

  override set(key: K, value: V): this {
    const held = heldKey(this, key);
    if (!isSimpleKey(key)) heldKeysOf(this).set(keyText(key), held);
    return super.set(held, value);
  }

  override delete(key: K): boolean {
    const held = heldKey(this, key);
    if (!isSimpleKey(key)) heldKeysOf(this).delete(keyText(key));
    return super.delete(held);
  }

  override clear(): void {
    heldKeys.delete(this);
    super.clear();
  }
}

portableClass('rdd.ValueMap', ValueMap);

type Entries<K, V> = readonly (readonly [K, V])[];

function emptyMapFor<K, V>(entries: Entries<K, V>): Map<K, V> {
  return entries.every(([key]) => isSimpleKey(key)) ? new Map() : new ValueMap();
}

/** A map whose look-ups go by value: a plain one, where that is enough. The last entry wins. */
export function mapByValue<K, V>(entries: Entries<K, V>): Map<K, V> {
  return entries.reduce((map, [key, value]) => map.set(key, value), emptyMapFor(entries));
}

/** As `mapByValue`, for an action's result, which may be large. */
export async function resultMap<K, V>(entries: Entries<K, V>): Promise<Map<K, V>> {
  const map = emptyMapFor(entries);
  try {
    await forEachInSlices(entries, ([key, value]) => map.set(key, value));
    return map;
  } catch (error) {
    if (entries.length <= LARGEST_MAP || !(error instanceof RangeError)) throw error;
    throw resultTooLarge(`it has more keys than the ${LARGEST_MAP} that a Map holds`);
  }
}
