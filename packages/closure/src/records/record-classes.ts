import { randomUUID } from 'node:crypto';
import { ByteReader } from '../bytes';
import { Capture } from '../capture/capture';
import { classOf } from '../capture/lineage';
import { Restart } from '../capture/restart';
import { readGraphNow } from '../graph/graph-reader';
import { Recipe } from '../graph/recipe';
import { identify } from '../identities';
import { Refusal } from '../refusal';

/**
 * A block of records carries the classes of its instances, since the thread that reads it may run
 * no function that mentions them. A thread that has a class already uses its own.
 */
export interface ClassDefinition {
  /** Lets a reader skip a definition that it has read before. */
  readonly key: string;
  /** The graph of the prototype. */
  readonly bytes: Uint8Array;
}

const definitions = new WeakMap<object, ClassDefinition>();
const prototypes = new Map<string, object>();

export function definitionOf(prototype: object): ClassDefinition {
  let definition = definitions.get(prototype);
  if (!definition) {
    definition = { key: randomUUID(), bytes: define(prototype) };
    definitions.set(prototype, definition);
    prototypes.set(definition.key, prototype);
  }
  return definition;
}

export function prototypeOf({ key, bytes }: ClassDefinition): object {
  let prototype = prototypes.get(key);
  if (!prototype) {
    prototype = readGraphNow(new ByteReader(bytes)) as object;
    prototypes.set(key, prototype);
    if (!definitions.has(prototype)) definitions.set(prototype, { key, bytes: bytes.slice() });
  }
  return prototype;
}

function define(prototype: object): Uint8Array {
  try {
    return captureNow(prototype);
  } catch (error) {
    const type = classOf(prototype);
    if (!(error instanceof Refusal) || !type || error.trail.length === 0) throw error;
    // One of its variables cannot travel from here, such as a broadcast. Most readers have the class.
    const { reason } = error.toTaskError(undefined);
    const known = new Recipe('knownClass', [identify(type), type.name, reason]);
    return captureNow(new Recipe('prototypeOf', [known]));
  }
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
