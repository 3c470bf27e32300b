/** A row for each stage of a job: its tasks in time, how uneven they were, and what they moved. */
import { formatCount, formatDuration } from '@firesteel/base';
import type { JobRecord } from '../job-record';
import { markup, type Markup } from '../markup';
import { durationOf, skewOf, type Skew } from '../skew';
import type { StageRecord } from '../stage-record';
import { axisOf, drawLanes, percent, type Axis } from './lanes';
import { bytesCell, section, taskCount } from './parts';

const SPREAD = { columns: 16, pitch: 3, height: 18 };

/** The tasks' times in order. It is flat where work is even, and has a spike where it is skewed. */
function drawSpread({ durations, threshold }: Skew): Markup {
  const { pitch, height } = SPREAD;
  const count = Math.min(SPREAD.columns, durations.length);
  const width = (SPREAD.columns * pitch) / count;
  const longest = Math.max(1, durations[durations.length - 1]);
  const columns = Array.from({ length: count }, (_, i) => {
    const duration = durations[Math.ceil(((i + 1) * durations.length) / count) - 1];
    const own = Math.max(1, (height * duration) / longest);
    return markup`<rect class="${duration > threshold ? 'straggler' : 'succeeded'}" x="${i * width}"
      y="${height - own}" width="${width - 1}" height="${own}"/>`;
  });
  return markup`<svg class="spread" width="${SPREAD.columns * pitch}" height="${height}">${columns}</svg>`;
}

function skewCells(skew: Skew | undefined): Markup {
  if (!skew) return markup`<td></td><td></td><td></td>`;
  const longest = durationOf(skew.slowest);
  return markup`<td>${skew.durations.length > 1 && drawSpread(skew)}</td>
    <td class="number">${formatDuration(skew.median)}</td>
    <td class="number${longest > skew.threshold && ' warning'}">${formatDuration(longest)}</td>`;
}

/** Names the slowest task, and gives its share of the rows, which tells skewed data from slow work. */
function skewRemark({ totals }: StageRecord, skew: Skew | undefined): Markup | undefined {
  if (!skew || durationOf(skew.slowest) <= skew.threshold) return undefined;
  const { slowest, median } = skew;
  const times = formatCount(durationOf(slowest) / Math.max(1, median));
  const share = (100 * (slowest.rowsRead ?? 0)) / Math.max(1, totals.rowsRead);
  return markup`<div class="remark">Partition ${slowest.partition} took ${times}&times; the median, with
    ${share < 1 ? 'under 1' : Math.round(share)}% of the rows</div>`;
}

/** Its last RDD often says little, so its first one comes before it. */
function titleOf({ rdds }: StageRecord): string {
  const names = Array.from(rdds.values(), ({ name, label }) => name ?? label);
  return names.length > 1 ? `${names.at(-1)} → ${names[0]}` : names.join();
}

function stageRow(stage: StageRecord, axis: Axis): Markup {
  const { id, totals, spans } = stage;
  const name = titleOf(stage);
  const skew = skewOf(spans);
  return markup`<tr>
    <td class="stage-name" title="${name}"><b>${id}</b> ${name}</td>
    <td class="number">${taskCount(totals)}</td>
    <td class="track">${drawLanes(spans, axis, skew?.threshold ?? Infinity)}${skewRemark(stage, skew)}</td>
    ${skewCells(skew)}
    <td class="number">${formatCount(totals.rowsRead)}</td>
    ${bytesCell(totals.bytesShuffled)}${bytesCell(totals.bytesSpilled, 'warning')}
  </tr>`;
}

function drawAxis(axis: Axis): Markup {
  const labels = axis.ticks
    .filter((tick) => percent(tick, axis) < 90)
    .map((tick) => {
      const label = tick === 0 ? '0' : formatDuration(tick).replace('.0 ', ' ');
      return markup`<text x="${percent(tick, axis)}%" y="11">${label}</text>`;
    });
  return markup`<svg class="axis" width="100%" height="14">${labels}</svg>`;
}

const LEGEND = markup`<span class="legend">
  <span class="succeeded">done</span><span class="running">running</span>
  <span class="straggler">slow</span><span class="failed">failed</span>
</span>`;

export function timeline(job: JobRecord, now: number): Markup {
  const axis = axisOf(job.start.time, job.duration(now));
  const table = markup`<table class="timeline">
    <thead><tr>
      <th>Stage</th><th class="number">Tasks</th><th class="track">${drawAxis(axis)}</th>
      <th title="The tasks' times, from the shortest to the longest">Skew</th>
      <th class="number">Median</th><th class="number">Longest</th><th class="number">Rows in</th>
      <th class="number">Shuffled</th><th class="number">Spilled</th>
    </tr></thead>
    <tbody>${job.stages.map((stage) => stageRow(stage, axis))}</tbody>
  </table>
  ${job.isAbridged && markup`<p class="note">This job has more stages or tasks than are drawn. Its totals count them all.</p>`}`;
  return section('timeline', 'Tasks', table, LEGEND);
}
