/** All about one job. */
import { formatBytes, formatCount, formatDuration } from '@firesteel/base';
import type { JobRecord, TaskFailure } from '../job-record';
import { drawJob } from '../lineage/picture';
import { markup, type Markup } from '../markup';
import type { View } from './frame';
import { callSiteOf, section, taskCount } from './parts';
import { plan } from './plan';
import { timeline } from './timeline';

function figure(name: string, value: string, look = ''): Markup {
  return markup`<div class="${look}"><dt>${name}</dt><dd>${value}</dd></div>`;
}

function summary(job: JobRecord, now: number): Markup {
  const { status, totals, start } = job;
  const { rowsRead, bytesShuffled, bytesSpilled, failed } = totals;
  const site = callSiteOf(job);
  return markup`<div id="summary">
    <div>
      <h1>Job ${job.id}: ${start.description ?? start.name} <span class="badge ${status}">${status}</span></h1>
      <p><code>${start.name}</code>${site && markup` at <code class="site">${site}</code>`}${
        start.group !== undefined && markup`, in group <code>${start.group}</code>`
      }</p>
    </div>
    <dl>
      ${figure('Time', formatDuration(job.duration(now)))}
      ${figure('Tasks', taskCount(totals))}
      ${figure('Rows in', formatCount(rowsRead))}
      ${figure('Shuffled', formatBytes(bytesShuffled))}
      ${figure('Spilled', formatBytes(bytesSpilled), bytesSpilled > 0 ? 'warning' : '')}
      ${figure('Failures', formatCount(failed), failed > 0 ? 'error' : '')}
    </dl>
  </div>`;
}

function taskFailure({ stageId, partition, attempt, error }: TaskFailure, job: JobRecord): Markup {
  return markup`<li><b>Stage ${stageId}, partition ${partition}, attempt ${attempt + 1}</b>${
    error === job.error ? ': as above' : markup`<pre>${error}</pre>`
  }</li>`;
}

function failures(job: JobRecord): Markup | undefined {
  const { error, totals } = job;
  if (error === undefined && totals.failed === 0) return undefined;
  const unlisted = totals.failed - job.failures.length;
  const list = markup`<ul class="failures">
    ${error !== undefined && markup`<li><pre class="fatal">${error}</pre></li>`}
    ${job.failures.map((failure) => taskFailure(failure, job))}
    ${unlisted > 0 && markup`<li>And ${formatCount(unlisted)} more.</li>`}
  </ul>`;
  return section('failures', 'Failures', list);
}

function lineage(job: JobRecord): Markup {
  const link = markup`<a href="/jobs/${job.id}/lineage.svg" download="job-${job.id}-lineage.svg">Save as SVG</a>`;
  return section('lineage', 'Lineage', drawJob(job), link);
}

export function jobView(job: JobRecord, now: number): View {
  const stages =
    job.stages.length > 0 && markup`${timeline(job, now)}${job.queries.map(plan)}${lineage(job)}`;
  return { tab: 'Jobs', job, body: markup`${summary(job, now)}${failures(job)}${stages}` };
}

function notice(title: string, text: Markup): View {
  return { tab: 'Jobs', body: markup`<div id="notice"><h1>${title}</h1><p>${text}</p></div>` };
}

export function noJobView(): View {
  const text = markup`An action, such as <code>collect</code> or <code>show</code>, appears here as it runs.`;
  return notice('No jobs yet', text);
}

export function missingJobView(id: string): View {
  return notice(`No job ${id}`, markup`It has not started, or is too old to be kept.`);
}
