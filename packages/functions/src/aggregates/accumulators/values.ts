/** Accumulators that keep one SQL value for each group. */
import { Utf8, type Value } from '@firesteel/columnar';
import type { Accumulator } from '../../definition';

/** Folds the values that are not null with an associative operation. The state is the result. */
export class Folds<T extends Value> implements Accumulator {
  private readonly values: (T | null)[] = [];

  constructor(private readonly combine: (earlier: T, later: T) => T) {}

  resize(groups: number): void {
    while (this.values.length < groups) this.values.push(null);
  }

  update(group: number, value: T): void {
    const earlier = this.values[group];
    this.values[group] = earlier === null ? value : this.combine(earlier, value);
  }

  save(group: number): Value {
    return this.values[group];
  }

  merge(group: number, value: T | null): void {
    if (value !== null) this.update(group, value);
  }

  result(group: number): Value {
    return this.values[group];
  }
}

/** The first or last value, even if it is null. The state is that, and whether there was any. */
export class Picks implements Accumulator {
  private readonly values: (Value | undefined)[] = [];

  constructor(private readonly keepsLast: boolean) {}

  resize(groups: number): void {
    while (this.values.length < groups) this.values.push(undefined);
  }

  update(group: number, value: Value | Utf8): void {
    if (this.keepsLast || this.values[group] === undefined) {
      this.values[group] = value instanceof Utf8 ? value.toString() : value;
    }
  }

  save(group: number, part: number): Value {
    return part === 0 ? this.result(group) : this.values[group] !== undefined;
  }

  merge(group: number, value: Value, seen: boolean): void {
    if (seen) this.update(group, value);
  }

  result(group: number): Value {
    return this.values[group] ?? null;
  }
}
