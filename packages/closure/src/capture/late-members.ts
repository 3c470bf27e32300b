import { Recipe } from '../graph/recipe';
import { referenceTo } from './exports-index';
import { sourceOf } from './globals';
import { classOf } from './lineage';
import { propertiesFill } from './properties';

/**
 * Some packages, such as zod, put a class's methods on its prototype only when the first instance
 * is made. A worker's fresh copy would lack them, so they travel with the instance.
 */
export class LateMembers {
  private readonly standFor = new Map<object, unknown>();

  /** What to send for the prototype of an instance. */
  refer(prototype: object): unknown {
    if (!this.standFor.has(prototype)) this.standFor.set(prototype, withMembers(prototype));
    return this.standFor.get(prototype);
  }
}

function withMembers(prototype: object): unknown {
  if (!referenceTo(classOf(prototype) ?? prototype) || !hasGeneratedAccessors(prototype))
    return prototype;
  const fill = propertiesFill(prototype, Reflect.ownKeys(prototype));
  return new Recipe('same', [prototype], [{ ...fill, filler: 'missingProperties' }]);
}

/** The sign of it: replaceable getters, made by one piece of code, that bind a method on first use. */
function hasGeneratedAccessors(prototype: object): boolean {
  const getters = Object.values(Object.getOwnPropertyDescriptors(prototype)).flatMap(
    ({ get, set }) => (get && set ? sourceOf(get) : []),
  );
  return new Set(getters).size < getters.length;
}
