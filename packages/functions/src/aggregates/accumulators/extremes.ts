/** The least or greatest value of each group. The state is the result so far. */
import {
  compareBytes,
  compareDoubles,
  copyBytes,
  decodeUtf8,
  isSafe,
  Utf8,
  type Exact,
  type Value,
} from '@firesteel/columnar';
import type { Accumulator } from '../../definition';
import { grown } from './growth';

/** 1 keeps the greatest value, and -1 the least. */
export type Direction = 1 | -1;

/** For integers of any size, and so for decimals, dates, timestamps and intervals. */
export class ExactExtremes implements Accumulator {
  /** The nearest double to each result, times the direction. NaN for an empty group. */
  private scores: Float64Array = new Float64Array(0);
  /** The results that a double cannot hold. Sparse. */
  private readonly wide: bigint[] = [];

  constructor(private readonly direction: Direction) {}

  resize(groups: number): void {
    this.scores = grown(this.scores, groups, NaN);
  }

  update(group: number, value: Exact): void {
    if (typeof value !== 'number') return this.updateWide(group, value);
    const score = value * this.direction;
    if (!(score <= this.scores[group])) this.scores[group] = score;
  }

  private updateWide(group: number, value: bigint): void {
    const best = this.result(group);
    if (best !== null && (this.direction > 0 ? value <= best : value >= best)) return;
    this.scores[group] = Number(value) * this.direction;
    this.wide[group] = value;
  }

  save(group: number): Value {
    return this.result(group);
  }

  merge(group: number, value: Exact | null): void {
    if (value !== null) this.update(group, value);
  }

  result(group: number): Exact | null {
    const score = this.scores[group];
    if (isSafe(score)) return score * this.direction;
    return Number.isNaN(score) ? null : this.wide[group];
  }
}

export class DoubleExtremes implements Accumulator {
  private values: Float64Array = new Float64Array(0);
  private seen: Float64Array = new Float64Array(0);

  constructor(private readonly direction: Direction) {}

  resize(groups: number): void {
    this.values = grown(this.values, groups);
    this.seen = grown(this.seen, groups);
  }

  update(group: number, value: number): void {
    if (this.seen[group] === 0 || compareDoubles(value, this.values[group]) === this.direction) {
      this.values[group] = value;
      this.seen[group] = 1;
    }
  }

  save(group: number): Value {
    return this.result(group);
  }

  merge(group: number, value: number | null): void {
    if (value !== null) this.update(group, value);
  }

  result(group: number): Value {
    return this.seen[group] === 0 ? null : this.values[group];
  }
}

/** Keeps all groups' bytes in one buffer. A value that outgrows its slot moves to a new one. */
export class StringExtremes implements Accumulator {
  private bytes = new Uint8Array(64);
  private used = 0;
  private starts: Float64Array = new Float64Array(0);
  /** -1 for an empty group. */
  private lengths: Float64Array = new Float64Array(0);
  private capacities: Float64Array = new Float64Array(0);

  constructor(private readonly direction: Direction) {}

  resize(groups: number): void {
    this.starts = grown(this.starts, groups);
    this.lengths = grown(this.lengths, groups, -1);
    this.capacities = grown(this.capacities, groups);
  }

  update(group: number, value: Utf8): void {
    const start = this.starts[group];
    const end = start + this.lengths[group];
    const order = compareBytes(value.bytes, value.start, value.end, this.bytes, start, end);
    if (end < start || order * this.direction > 0) this.keep(group, value);
  }

  private keep(group: number, { bytes, start, end }: Utf8): void {
    const length = end - start;
    if (length > this.capacities[group]) {
      this.allocate(group, Math.max(length, 2 * this.capacities[group]));
    }
    copyBytes(bytes, start, end, this.bytes, this.starts[group]);
    this.lengths[group] = length;
  }

  private allocate(group: number, capacity: number): void {
    this.starts[group] = this.used;
    this.capacities[group] = capacity;
    this.used += capacity;
    if (this.used <= this.bytes.length) return;
    const larger = new Uint8Array(2 * this.used);
    larger.set(this.bytes);
    this.bytes = larger;
  }

  save(group: number): Value {
    return this.result(group);
  }

  merge(group: number, value: string | null): void {
    if (value !== null) this.update(group, Utf8.from(value));
  }

  result(group: number): Value {
    const [start, length] = [this.starts[group], this.lengths[group]];
    return length < 0 ? null : decodeUtf8(this.bytes, start, start + length);
  }
}
