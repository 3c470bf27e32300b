import type { QueryFigures } from '../progress/figures';
import type { Codec } from '../task/codec';
import type { Reading } from '../task/readings';
import type { Lineage } from './lineage';

export interface MeteredQuery {
  figures(): QueryFigures;
}

/**
 * The rows and the time of one RDD of a query. It keeps the last reading of each partition, so one
 * that is computed again, after a failure or a loss, counts once.
 */
export class Meter {
  private readonly readings = new Map<number, Reading>();

  constructor(
    readonly query: MeteredQuery,
    /** Says how many rows a record stands for. */
    readonly codec: Codec | undefined,
  ) {}

  record(reading: Reading): void {
    this.readings.set(reading.partition, reading);
  }

  /** Adds up a figure over the partitions. It is `undefined` until one has been computed. */
  total(figureOf: (reading: Reading) => number): number | undefined {
    if (this.readings.size === 0) return undefined;
    let sum = 0;
    for (const reading of this.readings.values()) sum += figureOf(reading);
    return sum;
  }
}

/** Hands the readings of a task that has succeeded to the meters of its stage's RDDs. */
export function recordReadings(lineages: Iterable<Lineage>, readings: Reading[] = []): void {
  if (readings.length === 0) return;
  const meters = new Map(Array.from(lineages, ({ id, meter }) => [id, meter]));
  for (const reading of readings) meters.get(reading.rdd)?.record(reading);
}
