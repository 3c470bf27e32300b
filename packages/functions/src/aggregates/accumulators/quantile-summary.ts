/** Greenwald and Khanna's summary: quantiles to within a share of the rows, in little memory. */
import type { Comparator, Value } from '@firesteel/columnar';
import type { GroupState } from './per-group';

/** `gap` rows lie after the previous sample, up to this one, whose rank may be `slack` higher. */
type Sample = readonly [value: Value, gap: number, slack: number];

const BATCH = 50_000;

export class QuantileSummary implements GroupState {
  private samples: readonly Sample[] = [];
  private pending: Value[] = [];

  constructor(
    private readonly compare: Comparator,
    private readonly error: number,
    private readonly finish: (quantile: (fraction: number) => Value) => Value,
  ) {}

  update(value: Value): void {
    if (this.pending.push(value) >= BATCH) this.flush();
  }

  private flush(): void {
    this.samples = this.save();
    this.pending = [];
  }

  save(): readonly Sample[] {
    return this.pending.length === 0 ? this.samples : this.compressed(this.withPending());
  }

  private withPending(): Sample[] {
    const { samples, compare } = this;
    const sorted = this.pending.toSorted(compare);
    const all: Sample[] = [];
    let count = rowCount(samples);
    let next = 0;
    for (const [i, value] of sorted.entries()) {
      while (next < samples.length && compare(samples[next][0], value) <= 0) {
        all.push(samples[next++]);
      }
      const isEnd = all.length === 0 || (next === samples.length && i === sorted.length - 1);
      count++;
      all.push([value, 1, isEnd ? 0 : Math.floor(this.tolerance(count))]);
    }
    return all.concat(samples.slice(next));
  }

  private tolerance(count: number): number {
    return 2 * this.error * count;
  }

  /** Folds samples into their successors while the error allows. The least is always kept. */
  private compressed(samples: Sample[]): Sample[] {
    const limit = this.tolerance(rowCount(samples));
    const kept = samples.slice(-1);
    for (let i = samples.length - 2; i >= 0; i--) {
      const [value, gap, slack] = kept[kept.length - 1];
      const joined = gap + samples[i][1];
      if (i > 0 && joined + slack < limit) kept[kept.length - 1] = [value, joined, slack];
      else kept.push(samples[i]);
    }
    return kept.reverse();
  }

  merge(others: readonly Sample[]): void {
    this.flush();
    const sides = [this.samples, others];
    if (sides.some((side) => side.length === 0)) {
      this.samples = sides.flat();
      return;
    }
    // A sample that falls among those of the other side takes on that side's uncertainty.
    const widening = sides.map((side) => Math.floor(this.tolerance(rowCount(side))));
    const taken = [0, 0];
    const all: Sample[] = [];
    while (taken[0] < sides[0].length && taken[1] < sides[1].length) {
      const side = this.compare(sides[0][taken[0]][0], sides[1][taken[1]][0]) < 0 ? 0 : 1;
      const [value, gap, slack] = sides[side][taken[side]++];
      all.push([value, gap, slack + (taken[1 - side] > 0 ? widening[1 - side] : 0)]);
    }
    this.samples = this.compressed(all.concat(...sides.map((side, i) => side.slice(taken[i]))));
  }

  result(): Value {
    const samples = this.save();
    return samples.length === 0 ? null : this.finish((share) => this.quantile(samples, share));
  }

  private quantile(samples: readonly Sample[], fraction: number): Value {
    if (fraction <= this.error) return samples[0][0];
    const greatest = samples[samples.length - 1][0];
    if (fraction >= 1 - this.error) return greatest;
    const widest = samples.reduce((most, [, gap, slack]) => Math.max(most, gap + slack), 0);
    const margin = Math.floor(widest / 2);
    const wanted = Math.ceil(fraction * rowCount(samples));
    let rank = 0;
    for (const [value, gap, slack] of samples) {
      rank += gap;
      if (rank + slack - margin <= wanted && wanted <= rank + margin) return value;
    }
    return greatest;
  }
}

function rowCount(samples: readonly Sample[]): number {
  return samples.reduce((count, [, gap]) => count + gap, 0);
}
