import { ByteWriter } from '../bytes';
import { writeGraph } from '../graph/graph-writer';
import { Recipe } from '../graph/recipe';
import { portableCallOf, portableClassName } from '../portable';
import { Refusal } from '../refusal';
import { serializerFor } from '../serializers';
import { Snapshot } from '../snapshot';
import { dataRecipe, symbolRecipe } from './data-recipe';
import { indexEverything, referenceTo } from './exports-index';
import { FunctionRecipes } from './function-recipe';
import { sourceOf } from './globals';
import type { SerializeHooks } from './hooks';
import { LateMembers } from './late-members';
import { classOf } from './lineage';
import { exportRecipe, locate } from './locate';
import { Located } from './located';
import { isModuleNamespace, Namespaces } from './namespaces';
import { packageFolder } from './scripts';

/** What the captures of one call have in common. */
export interface CaptureContext {
  readonly hooks: SerializeHooks;
  readonly warnings: Set<string>;
  /** Whether the caller can wait for a module to be imported. */
  readonly canWait: boolean;
  isIndexed: boolean;
}

/** One pass over a value and all that it reaches, which decides how each part travels. */
export class Capture {
  /** The snapshots that were met. The bytes refer to them as attachments, in this order. */
  readonly snapshots: Snapshot[];
  readonly handles: object[] = [];
  /** The objects that were copied. */
  readonly copied: object[] = [];
  private readonly namespaces = new Namespaces();
  private readonly lateMembers = new LateMembers();
  private readonly functions: FunctionRecipes;

  constructor(
    private readonly context: CaptureContext,
    firstSnapshots: Snapshot[] = [],
  ) {
    this.snapshots = firstSnapshots;
    this.functions = new FunctionRecipes(this.namespaces, context.warnings);
  }

  write(root: unknown): Uint8Array {
    const output = new ByteWriter();
    writeGraph(output, root, (value) => this.describe(value));
    return output.finish();
  }

  /** Refuses a method that is handed over without its object, which a task would call bare. */
  checkCallable(value: unknown): void {
    if (typeof value !== 'function' || portableCallOf(value) || !/\bthis\b/.test(sourceOf(value)))
      return;
    const located = this.locate(value);
    if (!(located instanceof Located) || packageFolder(located.script.file)) return;
    const { ownThis } = located.syntax;
    if (!ownThis || /^\p{Lu}/u.test(value.name)) return;
    throw new Refusal({
      what: `${value.name ? `the method \`${value.name}\`` : 'a function'} without the object that is its \`this\``,
      place: located.place(ownThis.start),
      advice: `Call it on its object: \`(record) => object.${value.name || 'method'}(record)\`.`,
    });
  }

  private describe(value: object | symbol): Recipe {
    if (typeof value === 'symbol') return symbolRecipe(value);
    const call = portableCallOf(value);
    if (call) return new Recipe('portable', [call.name, ...call.args]);
    if (typeof value === 'function') {
      const found = this.locate(value);
      return found instanceof Located ? this.functions.describe(found) : found;
    }
    if (value instanceof Snapshot)
      return new Recipe('attachment', [this.snapshots.push(value) - 1]);
    const reference = referenceTo(value);
    if (reference) return exportRecipe(reference);
    if (isModuleNamespace(value)) return this.namespaces.whole(value);
    const type = classOf(value);
    return type ? new Recipe('prototypeOf', [type]) : (this.special(value) ?? this.copy(value));
  }

  /** An instance that the caller or a registered serializer takes charge of. */
  private special(value: object): Recipe | undefined {
    const prototype = Object.getPrototypeOf(value);
    if (prototype === null || prototype === Object.prototype || prototype === Array.prototype)
      return undefined;
    const interception = this.context.hooks.intercept?.(value);
    if (interception && 'refuse' in interception) throw new Refusal(interception.refuse);
    if (interception) {
      this.handles.push(value);
      return new Recipe('handle', [interception.handle]);
    }
    const serializer = serializerFor(prototype);
    return serializer && new Recipe('serialized', [serializer, serializer.serialize(value)]);
  }

  private copy(value: object): Recipe {
    try {
      const recipe = dataRecipe(value, (prototype) => this.lateMembers.refer(prototype));
      this.copied.push(value);
      return recipe;
    } catch (error) {
      // It may yet be the export of a package that has not been indexed. Its class leads there.
      const type = classOf(Object.getPrototypeOf(value) ?? {});
      if (error instanceof Refusal && type) this.indexPackageOf(type);
      const reference = referenceTo(value);
      if (reference) return exportRecipe(reference);
      throw error;
    }
  }

  private indexPackageOf(type: object): void {
    try {
      this.locate(type);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
    }
  }

  private locate(fn: object): Located | Recipe {
    const className = portableClassName(fn);
    if (className) return new Recipe('portableClass', [className]);
    if (!this.context.isIndexed) indexEverything();
    this.context.isIndexed = true;
    return locate(fn, this.context.canWait);
  }
}
