/** A stage's tasks as bars on the job's time axis. */
import { formatCount, formatDuration } from '@firesteel/base';
import { markup, type Markup } from '../markup';
import { durationOf } from '../skew';
import type { Span, Status } from '../stage-record';

export interface Axis {
  readonly start: number;
  readonly length: number;
  /** Where the lines go, from the start. */
  readonly ticks: readonly number[];
}

/** One task, or several in a row that are each too short to see. */
interface Bar {
  readonly first: Span;
  readonly look: Status | 'straggler';
  end: number;
  count: number;
}

/** Short tasks are joined up to this share of the axis, which is a few pixels. */
const NARROWEST_SHARE = 1 / 150;
const TALLEST_LANE = 11;
const TALLEST_STAGE = 72;
const FEWEST_TICKS = 3;

/** Its ticks are 1, 2 or 5 times a power of ten apart. */
export function axisOf(start: number, duration: number): Axis {
  const length = Math.max(duration, FEWEST_TICKS);
  const power = 10 ** Math.floor(Math.log10(length / FEWEST_TICKS));
  const step = power * ([5, 2].find((times) => times * power * FEWEST_TICKS <= length) ?? 1);
  const ticks = Array.from({ length: Math.ceil(length / step) }, (_, i) => i * step);
  return { start, length, ticks };
}

/** Tasks that overlap get different lanes, so there are as many lanes as ran at once. */
function packLanes(spans: readonly Span[], axis: Axis, threshold: number): Bar[][] {
  const now = axis.start + axis.length;
  const lanes: Bar[][] = [];
  for (const span of spans.toSorted((a, b) => a.start - b.start)) {
    const { status, start, end = now } = span;
    const isSlow = status !== 'failed' && durationOf(span, now) > threshold;
    const look = isSlow ? 'straggler' : status;
    const lane = lanes.find((bars) => bars[bars.length - 1].end <= start);
    const last = lane?.at(-1);
    if (last?.look === look && end - last.first.start <= NARROWEST_SHARE * axis.length) {
      last.end = end;
      last.count++;
    } else if (lane) lane.push({ first: span, look, end, count: 1 });
    else lanes.push([{ first: span, look, end, count: 1 }]);
  }
  return lanes;
}

function describeBar({ first, end, count }: Bar): string {
  const { partition, attempt, worker, status, rowsRead } = first;
  const time = formatDuration(end - first.start);
  if (count > 1) return `${formatCount(count)} tasks in ${time}`;
  const facts = [
    `Partition ${partition}: ${time}`,
    rowsRead === undefined ? status : `${formatCount(rowsRead)} rows`,
    attempt > 0 && `attempt ${attempt + 1}`,
    worker,
  ];
  return facts.filter(Boolean).join(', ');
}

export function percent(milliseconds: number, { length }: Axis): number {
  return (100 * milliseconds) / length;
}

/** Tasks that take longer than `threshold` stand out. */
export function drawLanes(spans: readonly Span[], axis: Axis, threshold: number): Markup {
  const lanes = packLanes(spans, axis, threshold);
  const pitch = Math.min(TALLEST_LANE, TALLEST_STAGE / lanes.length);

  function drawBar(bar: Bar, lane: number): Markup {
    const { start } = bar.first;
    const width = Math.max(0.3, percent(bar.end - start, axis));
    const x = Math.min(100 - width, percent(start - axis.start, axis));
    return markup`<rect class="${bar.look}" x="${x}%" y="${lane * pitch}" width="${width}%" height="${0.85 * pitch}" rx="1.5"><title>${describeBar(bar)}</title></rect>`;
  }

  const lines = axis.ticks.map((tick) => {
    const x = percent(tick, axis);
    return markup`<line x1="${x}%" x2="${x}%" y1="-40" y2="${TALLEST_STAGE + 40}"/>`;
  });
  return markup`<svg class="lanes" width="100%" height="${Math.max(1, lanes.length * pitch)}">
    ${lines}${lanes.map((bars, lane) => bars.map((bar) => drawBar(bar, lane)))}
  </svg>`;
}
