import { defineSetting, parseBoolean, type Settings } from '@firesteel/base';
import { ProgressBar } from './bar';
import type { EventBus } from './event-bus';
import { StatusLine } from './status-line';

const SHOW_PROGRESS = defineSetting({
  key: 'spark.ui.showConsoleProgress',
  description:
    'Whether a job that runs over a second shows a bar, if standard error is a terminal.',
  fallback: 'true',
  parse: parseBoolean,
});

const REDRAW_MILLISECONDS = 200;

/** Draws a context's progress on standard error, if that is a terminal. */
export function showProgress(events: EventBus, settings: Settings): void {
  if (!settings.get(SHOW_PROGRESS) || !process.stderr.isTTY || process.env.TERM === 'dumb') return;
  const bar = new ProgressBar();
  let timer: NodeJS.Timeout | undefined;
  let status: StatusLine | undefined;

  function close(): void {
    status?.close();
    status = undefined;
  }

  function redraw(): void {
    if (!bar.hasStages) {
      clearInterval(timer);
      timer = undefined;
      return close();
    }
    const line = bar.line(Date.now(), (status ??= new StatusLine()).width);
    if (line === undefined) status.erase();
    else status.show(line);
  }

  events.subscribe((event) => {
    bar.update(event);
    // Between a job's stages the line stays, so that it does not flicker.
    if (bar.hasStages) timer ??= setInterval(redraw, REDRAW_MILLISECONDS).unref();
    else if (event.type === 'jobEnd') close();
  });
}
