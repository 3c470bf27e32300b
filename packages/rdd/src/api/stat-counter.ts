import { SparkError } from '@firesteel/base';
import { portableClass } from '@firesteel/closure';
import { preview } from '../task/failure';

export function notNumeric(value: unknown): SparkError {
  return new SparkError(
    'NOT_NUMERIC',
    `Expected a number, but met ${preview(value)}. Convert records with \`map(Number)\`, or filter them.`,
  );
}

/** Count, mean, variance and range of some numbers, kept in one stable pass (Welford, Chan). */
export class StatCounter {
  private size = 0;
  private average = 0;
  /** The sum of squared distances from the mean. */
  private spread = 0;
  private least = Infinity;
  private greatest = -Infinity;

  constructor(values: Iterable<number> = []) {
    for (const value of values) this.merge(value);
  }

  /** Adds one number. */
  merge(value: number | bigint): this {
    if (typeof value !== 'number' && typeof value !== 'bigint') throw notNumeric(value);
    const number = Number(value);
    const delta = number - this.average;
    this.size++;
    this.average += delta / this.size;
    this.spread += delta * (number - this.average);
    this.least = Math.min(this.least, number);
    this.greatest = Math.max(this.greatest, number);
    return this;
  }

  /** Adds all that another counter has seen. */
  mergeStats(other: StatCounter): this {
    const { size, average, spread, least, greatest } = other;
    if (size === 0) return this;
    if (this.size === 0) return Object.assign(this, other);
    const total = this.size + size;
    const delta = average - this.average;
    // Starting from the mean of a much larger side loses the least precision.
    if (size * 10 < this.size) this.average += (delta * size) / total;
    else if (this.size * 10 < size) this.average = average - (delta * this.size) / total;
    else this.average = (this.average * this.size + average * size) / total;
    this.spread += spread + (delta * delta * this.size * size) / total;
    this.size = total;
    this.least = Math.min(this.least, least);
    this.greatest = Math.max(this.greatest, greatest);
    return this;
  }

  /** A counter that has seen the same numbers, and goes on by itself. */
  copy(): StatCounter {
    return new StatCounter().mergeStats(this);
  }

  /** How many numbers there are. */
  count(): number {
    return this.size;
  }

  /** 0 if there are no numbers, as in PySpark. */
  mean(): number {
    return this.average;
  }

  /** The total of the numbers. */
  sum(): number {
    return this.size * this.average;
  }

  /** The least number, or `Infinity` if there is none. */
  min(): number {
    return this.least;
  }

  /** The greatest number, or `-Infinity` if there is none. */
  max(): number {
    return this.greatest;
  }

  /** Of the population: divides by the count. */
  variance(): number {
    return this.size === 0 ? NaN : this.spread / this.size;
  }

  /** Divides by one less than the count. */
  sampleVariance(): number {
    return this.size <= 1 ? NaN : this.spread / (this.size - 1);
  }

  /** The square root of `variance`. */
  stdev(): number {
    return Math.sqrt(this.variance());
  }

  /** The square root of `sampleVariance`. */
  sampleStdev(): number {
    return Math.sqrt(this.sampleVariance());
  }

  /** As in PySpark, `stdev` and `variance` here are those of a sample, unless `sample` is true. */
  asDict(
    sample = false,
  ): Record<'count' | 'mean' | 'sum' | 'min' | 'max' | 'stdev' | 'variance', number> {
    return {
      count: this.count(),
      mean: this.mean(),
      sum: this.sum(),
      min: this.min(),
      max: this.max(),
      stdev: sample ? this.stdev() : this.sampleStdev(),
      variance: sample ? this.variance() : this.sampleVariance(),
    };
  }

  toString(): string {
    const range = `max: ${this.max()}, min: ${this.min()}`;
    return `(count: ${this.count()}, mean: ${this.mean()}, stdev: ${this.stdev()}, ${range})`;
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toString();
  }
}

portableClass('rdd.StatCounter', StatCounter);
