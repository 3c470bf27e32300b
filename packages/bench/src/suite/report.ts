/** Results as Markdown tables. */
import type { Outcome, Timing } from './measure';

export interface Result {
  readonly name: string;
  readonly title: string;
  /** Firesteel's comes first. */
  readonly outcomes: readonly Outcome[];
  /** The same on one thread, if the workload is about scaling. */
  readonly onOneThread?: readonly Outcome[];
}

function total({ timings }: Outcome, heat: keyof Timing, tasks = Object.keys(timings)): number {
  return tasks.reduce((sum, task) => sum + timings[task][heat], 0);
}

/** Our time over a peer's, in the tasks that the peer could run. */
export function ratio(ours: Outcome, theirs: Outcome, heat: keyof Timing): number {
  return total(ours, heat, Object.keys(theirs.timings)) / total(theirs, heat);
}

function seconds(milliseconds: number): string {
  return (milliseconds / 1000).toPrecision(3);
}

function row(cells: readonly string[]): string {
  return `| ${cells.join(' | ')} |`;
}

export const HEADER = [
  row([
    'workload',
    'engine',
    'warm, s',
    'cold, s',
    'peak, MB',
    'warm ratio',
    'cold ratio',
    'worst query',
  ]),
  row(['---', '---', '--:', '--:', '--:', '--:', '--:', '---']),
].join('\n');

function worstTask(ours: Outcome, theirs: Outcome): string {
  const ratios = Object.entries(theirs.timings).map(([task, { warm }]) => {
    return { task, ratio: ours.timings[task].warm / warm };
  });
  const [worst, next] = ratios.sort((a, b) => b.ratio - a.ratio);
  return next ? `${worst.task}: ${worst.ratio.toFixed(2)}` : '';
}

export function summary({ title, outcomes, onOneThread }: Result): string {
  const [ours] = outcomes;
  const lines = outcomes.map((outcome, i) => {
    const [count, all] = [outcome, ours].map(({ timings }) => Object.keys(timings).length);
    const against = onOneThread?.[i] ?? outcome;
    const ratios = (['warm', 'cold'] as const).map((heat) => {
      return against === ours ? '' : ratio(onOneThread ? outcome : ours, against, heat).toFixed(2);
    });
    return row([
      i === 0 ? title : '',
      count === all ? outcome.engine : `${outcome.engine}, ${count} of ${all}`,
      seconds(total(outcome, 'warm')),
      seconds(total(outcome, 'cold')),
      (outcome.peakBytes / 2 ** 20).toFixed(0),
      ...ratios,
      i === 0 || onOneThread ? '' : worstTask(ours, outcome),
    ]);
  });
  return lines.join('\n');
}

/** Each task's warm time in milliseconds, for a workload of several. */
export function details({ title, outcomes }: Result): string {
  const tasks = Object.keys(outcomes[0].timings);
  const lines = tasks.map((task) => {
    return row([task, ...outcomes.map(({ timings }) => timings[task]?.warm.toFixed(0) ?? '')]);
  });
  const engines = outcomes.map(({ engine }) => `${engine}, ms`);
  return [row([title, ...engines]), row(['---', ...engines.map(() => '--:')]), ...lines].join('\n');
}

export function notes({ title, outcomes }: Result): string[] {
  return outcomes.flatMap(({ engine, notes }) => {
    return [...new Set(notes)].map((note) => `${title}, ${engine}, ${note}`);
  });
}
