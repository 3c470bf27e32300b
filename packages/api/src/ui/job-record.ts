import type { PageUpdate, QueryFigures } from '@firesteel/rdd';
import { StageRecord, Totals, type EventOf, type Status } from './stage-record';

export interface TaskFailure {
  readonly stageId: number;
  readonly partition: number;
  readonly attempt: number;
  readonly error: string;
}

/** What a job keeps. Its totals count the rest too. */
export const JOB_LIMITS = { stages: 200, spans: 50_000, failures: 20, queries: 20 };

type JobUpdate = Exclude<PageUpdate, { type: 'jobStart' | 'caches' }>;

/** All that the page knows about one job. */
export class JobRecord {
  status: Status = 'running';
  endTime?: number;
  error?: string;
  readonly totals = new Totals();
  readonly failures: TaskFailure[] = [];
  readonly queries: QueryFigures[] = [];
  /** Whether it has had more stages or tasks than it keeps. */
  isAbridged = false;
  private readonly stagesByGoal = new Map<string, StageRecord>();
  private readonly runningStages = new Map<number, StageRecord>();
  private spanCount = 0;

  constructor(readonly start: EventOf<'jobStart'>) {}

  get id(): number {
    return this.start.jobId;
  }

  get stages(): StageRecord[] {
    return [...this.stagesByGoal.values()];
  }

  /** How many tasks, RDDs and operators it holds. */
  get size(): number {
    const rddCount = this.stages.reduce((sum, { rdds }) => sum + rdds.size, 0);
    const lineCount = this.queries.reduce((sum, { operators }) => sum + operators.length, 0);
    return this.spanCount + rddCount + lineCount;
  }

  duration(now: number): number {
    return Math.max(0, (this.endTime ?? now) - this.start.time);
  }

  update(update: JobUpdate): void {
    switch (update.type) {
      case 'stageStart':
        return this.startStage(update);
      case 'taskStart':
        return this.runningStages.get(update.stageId)?.startTask(update);
      case 'taskEnd':
        return this.endTask(update);
      case 'stageEnd':
        return void this.runningStages.delete(update.stageId);
      case 'query':
        if (update.place < JOB_LIMITS.queries) this.queries[update.place] = update.figures;
        return;
      case 'jobEnd':
        [this.status, this.error, this.endTime] = [update.status, update.error, update.time];
    }
  }

  private startStage(event: EventOf<'stageStart'>): void {
    const goal = `${event.output} ${event.name}`;
    const stage = this.stagesByGoal.get(goal) ?? new StageRecord(event);
    this.stagesByGoal.set(goal, stage);
    this.runningStages.set(event.stageId, stage);
    stage.addRound(event);
    this.totals.taskCount += event.taskCount;
    if (this.stagesByGoal.size > JOB_LIMITS.stages) this.dropOldestStage();
  }

  private dropOldestStage(): void {
    const [[goal, { ended }]] = this.stagesByGoal;
    this.stagesByGoal.delete(goal);
    this.spanCount -= ended.length;
    this.isAbridged = true;
  }

  private endTask(event: EventOf<'taskEnd'>): void {
    const stage = this.runningStages.get(event.stageId);
    if (!stage) return;
    const span = stage.endTask(event);
    this.totals.add(event, stage);
    if (this.spanCount < JOB_LIMITS.spans) {
      stage.ended.push(span);
      this.spanCount++;
    } else this.isAbridged = true;
    const { status, partition, attempt, error = '' } = event;
    if (status === 'failed' && this.failures.length < JOB_LIMITS.failures) {
      this.failures.push({ stageId: stage.id, partition, attempt, error });
    }
  }
}
