import type { TaskMetrics } from '../task/metrics';

/** What `SparkContext.addListener` reports. Events are plain data, and go through JSON unchanged. */
export type SparkEvent = JobStart | JobEnd | StageStart | StageEnd | TaskStart | TaskEnd;

interface OfJob {
  /** Milliseconds since 1970, by the driver's clock. */
  readonly time: number;
  readonly jobId: number;
}

interface OfStage extends OfJob {
  readonly stageId: number;
}

interface OfTask extends OfStage {
  readonly partition: number;
  /** Counted from 0, within the stage. */
  readonly attempt: number;
}

export interface Ending {
  readonly status: 'succeeded' | 'failed' | 'cancelled';
  /** The message of the failure. */
  readonly error?: string;
}

/** An action is about to run its first tasks. One that needs none is no job. */
interface JobStart extends OfJob {
  readonly type: 'jobStart';
  /** The method that was called, such as `collect`. */
  readonly name: string;
  /** Where it was called, as `file:line:column`. */
  readonly callSite?: string;
  readonly group?: string;
  readonly description?: string;
}

interface JobEnd extends OfJob, Ending {
  readonly type: 'jobEnd';
}

export interface StageRDD {
  readonly id: number;
  /** The operation that made it, such as `map`. */
  readonly label: string;
  /** As given to `setName`. */
  readonly name?: string;
  readonly partitionCount: number;
  readonly isPersisted: boolean;
  readonly parents: readonly { readonly id: number; readonly isShuffled: boolean }[];
}

/** Tasks that compute partitions of one RDD. Those that run again after a loss are a new stage. */
interface StageStart extends OfStage {
  readonly type: 'stageStart';
  readonly name: string;
  /** Where the records go. `cache` rebuilds lost partitions of a persisted RDD. */
  readonly output: 'result' | 'shuffle' | 'cache';
  readonly taskCount: number;
  /** The RDD that it computes, then its ancestors as far as a shuffle, a cache or a source. */
  readonly rdds: readonly StageRDD[];
}

interface StageEnd extends OfStage, Ending {
  readonly type: 'stageEnd';
}

/** A backend that cannot tell when a task starts reports only its end. */
interface TaskStart extends OfTask {
  readonly type: 'taskStart';
  readonly worker?: string;
}

interface TaskEnd extends OfTask, Ending {
  readonly type: 'taskEnd';
  /** Given if it succeeded. */
  readonly metrics?: TaskMetrics;
}
