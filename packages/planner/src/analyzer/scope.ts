import { didYouMean, SparkError } from '@firesteel/base';
import type { Column } from '../expression/nodes';
import type { NameParts } from '../syntax';

/** A column under the name that a query knows it by. */
export interface Binding {
  readonly column: Column;
  readonly name: string;
  /** Such as `['spark_catalog', 'default', 'orders']`. A reference may give any tail of it. */
  readonly qualifier: NameParts;
  /** The id that it had before any union or grouping set. `df.col(name)` finds it by that. */
  readonly origin: number;
}

/** A binding, and how many parts of a name it accounts for. The rest are fields. */
export interface Match {
  readonly binding: Binding;
  readonly length: number;
}

export function bind(column: Column, qualifier: NameParts = []): Binding {
  return { column, name: column.name, qualifier, origin: column.id };
}

export function sameName(a: string, b: string): boolean {
  return a === b || a.toLowerCase() === b.toLowerCase();
}

export function quoteName(parts: NameParts): string {
  return `\`${parts.join('`.`')}\``;
}

export function hasQualifier({ qualifier }: Binding, wanted: NameParts): boolean {
  const start = qualifier.length - wanted.length;
  return start >= 0 && wanted.every((part, i) => sameName(part, qualifier[start + i]));
}

const LONGEST_QUALIFIER = 3;
const UNINDEXED_SEARCHES = 8;

/** The columns that can be named at one place in a query. */
export class Scope {
  private searches = 0;
  private index?: Map<string, Binding[]>;

  /**
   * @param listed What `*` stands for, or a function that lists it when it is first needed.
   * @param hidden Columns that need a qualifier, such as the keys that USING merged.
   */
  constructor(
    private listed: readonly Binding[] | (() => readonly Binding[]),
    readonly hidden: readonly Binding[] = [],
  ) {}

  static of(columns: readonly Column[], qualifier: NameParts = []): Scope {
    return new Scope(columns.map((column) => bind(column, qualifier)));
  }

  get visible(): readonly Binding[] {
    if (typeof this.listed === 'function') this.listed = this.listed();
    return this.listed;
  }

  get all(): Binding[] {
    return [...this.visible, ...this.hidden];
  }

  get columns(): Column[] {
    return this.visible.map((binding) => binding.column);
  }

  /** The visible columns of this very name. */
  named(name: string): readonly Binding[] {
    const key = name.toLowerCase();
    // Each step of a DataFrame keeps its scope, and most are searched too seldom to repay an index.
    if (++this.searches > UNINDEXED_SEARCHES) this.index ??= indexByName(this.visible);
    if (this.index) return this.index.get(key) ?? [];
    return this.visible.filter((binding) => binding.name.toLowerCase() === key);
  }

  /** In `a.b`, a table `a` with a column `b` comes before a column `a` with a field `b`. */
  match(parts: NameParts): Match | undefined {
    for (let length = Math.min(parts.length, LONGEST_QUALIFIER + 1); length > 0; length--) {
      const name = parts[length - 1];
      const qualifier = parts.slice(0, length - 1);
      let found = this.named(name).filter((binding) => hasQualifier(binding, qualifier));
      if (found.length === 0 && length > 1) {
        found = this.hidden.filter((it) => sameName(it.name, name) && hasQualifier(it, qualifier));
      }
      if (found.some(({ origin }) => origin !== found[0].origin)) throw ambiguous(parts, found);
      if (found.length > 0) return { binding: found[0], length };
    }
    return undefined;
  }

  /** The one column of this very name. */
  require(name: string): Binding {
    const match = this.match([name]);
    if (!match) throw unresolvedColumn([name], this.visible);
    return match.binding;
  }

  map(change: (binding: Binding) => Binding): Scope {
    return new Scope(this.visible.map(change), this.hidden.map(change));
  }

  filter(test: (binding: Binding) => boolean): Scope {
    return new Scope(this.visible.filter(test), this.hidden.filter(test));
  }

  concat(other: Scope): Scope {
    return new Scope([...this.visible, ...other.visible], [...this.hidden, ...other.hidden]);
  }
}

function indexByName(bindings: readonly Binding[]): Map<string, Binding[]> {
  const index = new Map<string, Binding[]>();
  for (const binding of bindings) {
    const key = binding.name.toLowerCase();
    const others = index.get(key);
    if (others) others.push(binding);
    else index.set(key, [binding]);
  }
  return index;
}

function ambiguous(parts: NameParts, candidates: readonly Binding[]): SparkError {
  const names = candidates.map(({ qualifier, name }) => quoteName([...qualifier.slice(-1), name]));
  return new SparkError(
    'AMBIGUOUS_REFERENCE',
    `${quoteName(parts)} could mean ${names.slice(0, 5).join(' or ')}. ` +
      "Put its table's name before it, or rename one of the columns.",
  );
}

export function unresolvedColumn(parts: NameParts, candidates: readonly Binding[]): SparkError {
  const names = candidates.map(({ qualifier, name }) => {
    return parts.length > 1 ? [...qualifier.slice(-1), name].join('.') : name;
  });
  return new SparkError(
    `UNRESOLVED_COLUMN.${names.length > 0 ? 'WITH' : 'WITHOUT'}_SUGGESTION`,
    `There is no column ${quoteName(parts)} here.${didYouMean(parts.join('.'), names)}`,
  );
}
