import { Recipe } from '../graph/recipe';
import type { Scope } from './inspector';
import type { Located } from './located';
import { Restart } from './restart';

/** The variables that some function assigns to, as `owner:name`. */
const assigned = new Set<string>();

/** One run of a block or function body, as far as that can be told. */
interface Activation {
  readonly scope: Scope;
  /** The locations of the functions that were created directly in it. */
  readonly functions: Set<string>;
  readonly cells: Map<string, Recipe>;
}

/**
 * Keeps a variable that one function assigns and another reads a single variable on the worker.
 * Other variables are simply copied into each function that uses them.
 */
export class Cells {
  private readonly copied = new Set<string>();
  private readonly activations = new Map<string, Activation[]>();
  private readonly activationOfScope = new Map<Scope, Activation>();

  /** Decides for one variable. Starts the capture again if a copy of it has been written already. */
  isCell(fn: Located, scope: Scope, name: string, assignsIt: boolean): boolean {
    const key = `${ownerOf(fn, scope)}:${name}`;
    if (assignsIt && !assigned.has(key)) {
      assigned.add(key);
      if (this.copied.has(key)) throw new Restart();
    }
    if (!assigned.has(key)) this.copied.add(key);
    return assigned.has(key);
  }

  cell(fn: Located, scope: Scope, name: string, value: unknown): Recipe {
    const { cells } = this.activationOfScope.get(scope) ?? this.findActivation(fn, scope);
    if (!cells.has(name)) {
      cells.set(name, new Recipe('object', [], [{ filler: 'fields', parts: ['v', value] }]));
    }
    return cells.get(name)!;
  }

  /**
   * V8 shows what a scope holds but not which scope it is. Two count as one if they are at the same
   * place and hold the same values, unless that would have it create the same function twice.
   */
  private findActivation(fn: Located, scope: Scope): Activation {
    const { internals } = fn;
    const index = internals.scopes.indexOf(scope);
    const isUnique = /^(Global|Script|Module)/.test(scope.description);
    const key = `${ownerOf(fn, scope)}:${internals.scopes.length - index}:${scope.description}`;
    const location = `${internals.line}:${internals.column}`;
    const candidates = this.activations.get(key) ?? [];
    this.activations.set(key, candidates);

    let activation = candidates.findLast(
      (other) =>
        isUnique ||
        (!(index === 0 && other.functions.has(location)) && holdSame(scope, other.scope)),
    );
    if (!activation)
      candidates.push((activation = { scope, functions: new Set(), cells: new Map() }));
    activation.functions.add(location);
    this.activationOfScope.set(scope, activation);
    return activation;
  }
}

/** Each input of a shell is a script of its own, and all of them share the outermost scopes. */
function ownerOf({ script }: Located, { description }: Scope): string {
  return /^(Global|Script|With)/.test(description) ? 'shared' : script.id;
}

function holdSame({ variables: a }: Scope, { variables: b }: Scope): boolean {
  const names = Object.keys(a);
  return (
    names.length === Object.keys(b).length &&
    names.every((name) => name in b && Object.is(a[name], b[name]))
  );
}
