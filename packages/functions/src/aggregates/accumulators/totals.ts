/** Running sums, and the averages that are built on them. */
import { isSafe, toExact, type Exact, type Value } from '@firesteel/columnar';
import type { Accumulator } from '../../definition';
import { grown } from './growth';

/** A partial sum is saved as its digits below this and, where it may get so far, the rest. */
const PART_LIMIT = 10n ** 38n;

/** Sums of integers of any size. They never overflow: `finish` checks the range once, at the end. */
export class ExactSums implements Accumulator {
  /** NaN until a group has a value, so that one range check also finds a group's first row. */
  private totals: Float64Array = new Float64Array(0);
  /** What did not fit in `totals`. Sparse. */
  private readonly carries: (bigint | undefined)[] = [];

  constructor(private readonly finish: (total: Exact) => Value) {}

  resize(groups: number): void {
    this.totals = grown(this.totals, groups, NaN);
  }

  update(group: number, value: Exact): void {
    const total = typeof value === 'number' ? this.totals[group] + value : NaN;
    if (Math.abs(total) <= Number.MAX_SAFE_INTEGER) this.totals[group] = total;
    else this.startOrCarry(group, value);
  }

  private startOrCarry(group: number, value: Exact): void {
    const total = this.totals[group];
    if (Number.isNaN(total) && typeof value === 'number') {
      this.totals[group] = value;
      return;
    }
    this.carries[group] = (this.carries[group] ?? 0n) + BigInt(total || 0) + BigInt(value);
    this.totals[group] = 0;
  }

  total(group: number): Exact | null {
    const total = this.totals[group];
    if (!isSafe(total)) return null;
    const carry = this.carries[group];
    return carry === undefined ? total : toExact(carry + BigInt(total));
  }

  save(group: number, part: number): Value {
    const total = this.total(group);
    if (typeof total !== 'bigint') return part === 0 ? total : 0;
    return toExact(part === 0 ? total % PART_LIMIT : total / PART_LIMIT);
  }

  merge(group: number, low: Exact | null, high: Exact = 0): void {
    if (low !== null) this.update(group, low);
    if (high !== 0) this.startOrCarry(group, BigInt(high) * PART_LIMIT);
  }

  result(group: number): Value {
    const total = this.total(group);
    return total === null ? null : this.finish(total);
  }
}

/** The state is the count, then that of `ExactSums`. */
export class ExactAverages implements Accumulator {
  private readonly sums = new ExactSums((total) => total);
  private counts: Float64Array = new Float64Array(0);

  constructor(private readonly finish: (total: Exact, count: number) => Value) {}

  resize(groups: number): void {
    this.sums.resize(groups);
    this.counts = grown(this.counts, groups);
  }

  update(group: number, value: Exact): void {
    this.counts[group]++;
    this.sums.update(group, value);
  }

  save(group: number, part: number): Value {
    return part === 0 ? this.counts[group] : this.sums.save(group, part - 1);
  }

  merge(group: number, count: number, low: Exact | null, high?: Exact): void {
    this.counts[group] += count;
    this.sums.merge(group, low, high);
  }

  result(group: number): Value {
    const total = this.sums.total(group);
    return total === null ? null : this.finish(total, this.counts[group]);
  }
}

/** Sums of doubles, or their averages. The state is the count and the sum. */
export class DoubleSums implements Accumulator {
  private state: Float64Array = new Float64Array(0);

  constructor(private readonly finish: (total: number, count: number) => number) {}

  resize(groups: number): void {
    this.state = grown(this.state, 2 * groups);
  }

  update(group: number, value: number): void {
    this.state[2 * group]++;
    this.state[2 * group + 1] += value;
  }

  save(group: number, part: number): number {
    return this.state[2 * group + part];
  }

  merge(group: number, count: number, total: number): void {
    this.state[2 * group] += count;
    this.state[2 * group + 1] += total;
  }

  result(group: number): Value {
    const count = this.state[2 * group];
    return count === 0 ? null : this.finish(this.state[2 * group + 1], count);
  }
}
