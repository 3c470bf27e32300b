import type { SparkEvent } from './events';

interface StageProgress {
  readonly jobId: number;
  readonly stageId: number;
  readonly name: string;
  readonly startTime: number;
  readonly taskCount: number;
  finished: number;
  rows: number;
  /** The partitions whose tasks are running. */
  readonly running: Set<number>;
}

/** Shorter jobs show no bar. */
const DELAY_MILLISECONDS = 1000;
const WIDEST_BAR = 30;
const NARROWEST_BAR = 10;

function shortCount(count: number): string {
  const power = Math.min(3, Math.floor(Math.log10(Math.max(1, count)) / 3));
  const scaled = count / 1000 ** power;
  return `${scaled.toFixed(power > 0 && scaled < 10 ? 1 : 0)}${['', 'k', 'M', 'G'][power]}`;
}

function shortTime(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

function figuresOf(stage: StageProgress, now: number): string[] {
  const { finished, taskCount, rows, startTime } = stage;
  const seconds = Math.max(1, now - startTime) / 1000;
  const figures = [`${finished}/${taskCount} tasks`];
  if (rows > 0) figures.push(`${shortCount(rows / seconds)} rows/s`);
  if (finished > 0)
    figures.push(`${shortTime((seconds / finished) * (taskCount - finished))} left`);
  return figures;
}

function drawBar({ finished, running, taskCount }: StageProgress, width: number): string {
  const done = Math.floor((width * finished) / taskCount);
  const begun = Math.min(width, Math.ceil((width * (finished + running.size)) / taskCount));
  return `[${'='.repeat(done).padEnd(begun, '-').padEnd(width)}]`;
}

/** Follows events, and describes the oldest running stage in one line. */
export class ProgressBar {
  private readonly jobStarts = new Map<number, number>();
  private readonly stages = new Map<number, StageProgress>();

  get hasStages(): boolean {
    return this.stages.size > 0;
  }

  update(event: SparkEvent): void {
    if (event.type === 'jobStart') return void this.jobStarts.set(event.jobId, event.time);
    if (event.type === 'jobEnd') return void this.jobStarts.delete(event.jobId);
    if (event.type === 'stageEnd') return void this.stages.delete(event.stageId);
    if (event.type === 'stageStart') {
      const { jobId, stageId, name, taskCount, time: startTime } = event;
      const counts = { taskCount, finished: 0, rows: 0, running: new Set<number>() };
      return void this.stages.set(stageId, { jobId, stageId, name, startTime, ...counts });
    }
    const stage = this.stages.get(event.stageId)!;
    if (event.type === 'taskStart') return void stage.running.add(event.partition);
    stage.running.delete(event.partition);
    if (event.status !== 'succeeded') return;
    stage.finished++;
    stage.rows += event.metrics?.rowsRead ?? 0;
  }

  /** Printable ASCII of at most `width` columns, or nothing while no job has run long enough. */
  line(now: number, width: number): string | undefined {
    const stage = [...this.stages.values()].find(
      ({ jobId }) => now - (this.jobStarts.get(jobId) ?? now) >= DELAY_MILLISECONDS,
    );
    if (!stage) return undefined;
    const others = this.stages.size > 1 ? ` (+${this.stages.size - 1})` : '';
    const title = `Stage ${stage.stageId}${others}`;
    const figures = figuresOf(stage, now).join(', ');
    const room = Math.min(WIDEST_BAR, width - `${title} [] ${figures}`.length);
    const bar = room < NARROWEST_BAR ? '' : `${drawBar(stage, room)} `;
    // A stage's name may quote a user's text, which must not control the terminal.
    const name = stage.name.replace(/[^ -~]/gu, '?');
    return `${title} ${bar}${figures}  ${name}`.slice(0, width);
  }
}
