import { randomUUID } from 'node:crypto';
import { ByteReader } from '../bytes';
import { Capture } from '../capture/capture';
import { sourceOf } from '../capture/globals';
import { classOf } from '../capture/lineage';
import { isFromPackage } from '../capture/locate';
import { Restart } from '../capture/restart';
import { readGraphNow } from '../graph/graph-reader';
import { Recipe } from '../graph/recipe';
import { isStandIn } from '../graph/stand-in';
import { identify, isOriginal } from '../identities';
import { Refusal } from '../refusal';

/**
 * A block of records carries the classes of its instances, since the thread that reads it may run
 * no function that mentions them. A thread that has a class already uses its own.
 */
export interface ClassDefinition {
  /** Lets a reader skip a definition that it has read before. */
  readonly key: string;
  /** The graph of the prototype, or of a function that a record holds. */
  readonly bytes: Uint8Array;
}

const definitions = new WeakMap<object, ClassDefinition>();
const prototypes = new Map<string, object>();

export function definitionOf(prototype: object): ClassDefinition {
  let definition = definitions.get(prototype);
  if (!definition || mayHaveChanged(classOf(prototype) ?? prototype)) {
    definition = { key: randomUUID(), bytes: define(prototype) };
    definitions.set(prototype, definition);
    prototypes.set(definition.key, prototype);
  }
  return definition;
}

/** The program may have changed the variables of a class of its own since the last block. */
function mayHaveChanged(type: object): boolean {
  return isOriginal(type) && !isFromPackage(type);
}

export function prototypeOf({ key, bytes }: ClassDefinition): object {
  let prototype = prototypes.get(key);
  if (!prototype) {
    prototype = readGraphNow(new ByteReader(bytes)) as object;
    if (!isStandIn(prototype)) prototypes.set(key, prototype);
    definitions.set(prototype, { key, bytes: bytes.slice() });
  }
  return prototype;
}

/**
 * Instances from packages often point at their own class or at a shared formatter, so those may be
 * in a record. Any other function would have to be inspected once for each record.
 */
export function checkRecordFunction(fn: object): void {
  if (definitions.has(fn) || /^class\b/.test(sourceOf(fn))) return;
  if (isFromPackage(fn)) return;
  throw new Refusal({
    what: 'a function',
    advice: 'Keep only data in records. Methods belong on a class, whose instances can be records.',
  });
}

function define(prototype: object): Uint8Array {
  try {
    return captureNow(prototype);
  } catch (error) {
    const type = classOf(prototype);
    if (!(error instanceof Refusal) || !type || error.trail.length === 0) throw error;
    // One of its variables cannot travel from here, such as a broadcast. Most readers have the class.
    const cause = error.toTaskError(undefined).reason.split('\n')[0];
    const inputs = [identify(type), type.name, cause, ...memberNames(prototype)];
    return captureNow(new Recipe('knownPrototype', inputs));
  }
}

function memberNames(prototype: object | null): (string | symbol)[] {
  if (prototype === null || prototype === Object.prototype) return [];
  return [...Reflect.ownKeys(prototype), ...memberNames(Object.getPrototypeOf(prototype))];
}

function captureNow(value: object): Uint8Array {
  for (;;) {
    try {
      return new Capture({
        hooks: {},
        warnings: new Set(),
        canWait: false,
        isIndexed: false,
      }).write(value);
    } catch (error) {
      if (!(error instanceof Restart)) throw error;
    }
  }
}
