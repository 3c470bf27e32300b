import { isSimpleKey, keyText } from './identity';

/**
 * Keys by value, in the order first seen, each with a value. Callers work with a key's place, so
 * that reading and then updating its value takes one look-up.
 */
export class KeyTable<V> {
  readonly keys: unknown[] = [];
  readonly values: V[] = [];
  private readonly simple = new Map<unknown, number>();
  private readonly composite = new Map<unknown, number>();

  /** A new key gets the place `values.length`, and the caller must put its value there. */
  placeOf(key: unknown): number {
    if (isSimpleKey(key)) return this.simple.get(key) ?? this.add(this.simple, key, key);
    const text = keyText(key);
    return this.composite.get(text) ?? this.add(this.composite, text, key);
  }

  /** The key's value, which `create` makes if the key is new. */
  valueOf(key: unknown, create: () => V): V {
    const place = this.placeOf(key);
    return place < this.values.length ? this.values[place] : (this.values[place] = create());
  }

  *entries(): Generator<[unknown, V]> {
    for (let place = 0; place < this.keys.length; place++) {
      yield [this.keys[place], this.values[place]];
    }
  }

  private add(places: Map<unknown, number>, identity: unknown, key: unknown): number {
    const place = this.keys.push(key) - 1;
    places.set(identity, place);
    return place;
  }
}
