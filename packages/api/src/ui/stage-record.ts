import type { Ending, SparkEvent, StageRDD } from '@firesteel/rdd';

export type EventOf<Type extends SparkEvent['type']> = Extract<SparkEvent, { type: Type }>;
export type Status = Ending['status'] | 'running';

/** One attempt of a task. */
export interface Span {
  readonly partition: number;
  readonly attempt: number;
  readonly worker?: string;
  readonly start: number;
  readonly end?: number;
  readonly status: Status;
  readonly rowsRead?: number;
}

/** The figures of a stage or a job, over the tasks that have ended. */
export class Totals {
  taskCount = 0;
  succeeded = 0;
  failed = 0;
  rowsRead = 0;
  bytesShuffled = 0;
  bytesSpilled = 0;

  add({ status, metrics }: EventOf<'taskEnd'>, { output }: StageRecord): void {
    if (status === 'failed') this.failed++;
    if (status === 'succeeded') this.succeeded++;
    if (!metrics) return;
    this.rowsRead += metrics.rowsRead;
    this.bytesSpilled += metrics.bytesSpilled;
    if (output === 'shuffle') this.bytesShuffled += metrics.bytesWritten;
  }
}

const MOST_RDDS = 300;

/**
 * A job's tasks for one RDD. They may have come as several stages: after a loss, or a partition at
 * a time for results that are streamed.
 */
export class StageRecord {
  /** That of the first stage. */
  readonly id: number;
  readonly output: EventOf<'stageStart'>['output'];
  readonly rdds = new Map<number, StageRDD>();
  readonly totals = new Totals();
  /** The attempts that have ended, as far as the job has room for them. */
  readonly ended: Span[] = [];
  readonly running = new Map<string, Span>();

  constructor({ stageId, output }: EventOf<'stageStart'>) {
    this.id = stageId;
    this.output = output;
  }

  get spans(): Span[] {
    return [...this.ended, ...this.running.values()];
  }

  addRound({ taskCount, rdds }: EventOf<'stageStart'>): void {
    this.totals.taskCount += taskCount;
    for (const rdd of rdds) if (this.rdds.size < MOST_RDDS) this.rdds.set(rdd.id, rdd);
  }

  startTask({ stageId, partition, attempt, worker, time }: EventOf<'taskStart'>): void {
    const span: Span = { partition, attempt, worker, start: time, status: 'running' };
    this.running.set(`${stageId} ${partition}`, span);
  }

  /** An attempt whose start was not reported takes no time. */
  endTask(event: EventOf<'taskEnd'>): Span {
    const { stageId, partition, attempt, time, status, metrics } = event;
    const key = `${stageId} ${partition}`;
    const started = this.running.get(key) ?? { partition, attempt, start: time };
    this.running.delete(key);
    this.totals.add(event, this);
    return { ...started, end: time, status, rowsRead: metrics?.rowsRead };
  }
}
