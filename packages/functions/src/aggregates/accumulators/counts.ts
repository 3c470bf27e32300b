import type { Accumulator } from '../../definition';
import { grown } from './growth';

export class Counts implements Accumulator {
  private counts: Float64Array = new Float64Array(0);

  resize(groups: number): void {
    this.counts = grown(this.counts, groups);
  }

  update(group: number): void {
    this.counts[group]++;
  }

  save(group: number): number {
    return this.counts[group];
  }

  merge(group: number, count: number): void {
    this.counts[group] += count;
  }

  result(group: number): number {
    return this.counts[group];
  }
}

/** Counts the rows whose argument is true. */
export class ConditionalCounts extends Counts {
  override update(group: number, condition?: boolean): void {
    if (condition) this.merge(group, 1);
  }
}
