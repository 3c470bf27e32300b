import type { Codec } from './codec';
import { PAUSE, type Cursor } from './cursor';

/** What a task has measured of one partition of an RDD that has a meter. */
export interface Reading {
  /** The RDD's id. */
  readonly rdd: number;
  readonly partition: number;
  rows: number;
  /** Spent on this RDD and on unmetered ones that it reads, but not on metered ones. */
  milliseconds: number;
  bytesSpilled: number;
  /** What the RDD's operator has counted on its own, by keys of its choice. */
  readonly counters: Record<number, { rows: number }>;
}

/** A task's readings. They read the clock for every record, so they are for large records. */
export class Readings {
  readonly all: Reading[] = [];
  /** The time that has gone to any reading so far. */
  private charged = 0;

  start(rdd: number, partition: number): Reading {
    const reading = { rdd, partition, rows: 0, milliseconds: 0, bytesSpilled: 0, counters: {} };
    this.all.push(reading);
    return reading;
  }

  /** The same records, counted and timed. */
  watch(reading: Reading, records: Cursor, codec: Codec | undefined): Cursor {
    return {
      next: () => {
        const stop = this.startClock(reading);
        const record = records.next();
        stop();
        if (record !== PAUSE) reading.rows += codec?.rowsIn?.(record) ?? 1;
        return record;
      },
      refill: (all) => this.time(reading, () => records.refill(all)),
    };
  }

  async time<T>(reading: Reading, work: () => Promise<T>): Promise<T> {
    const stop = this.startClock(reading);
    const result = await work();
    stop();
    return result;
  }

  /** Inputs are pulled from inside their readers, so what they are charged meanwhile comes off. */
  private startClock(reading: Reading): () => void {
    const start = performance.now() - this.charged;
    return () => {
      const own = Math.max(0, performance.now() - this.charged - start);
      reading.milliseconds += own;
      this.charged += own;
    };
  }
}
