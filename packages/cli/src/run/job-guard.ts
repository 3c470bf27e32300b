import type { SparkContext } from '@firesteel/api';
import { Interruption } from '../interruption';

const SIGNALS: readonly NodeJS.Signals[] = ['SIGINT', 'SIGTERM'];

/**
 * Cancels a program's jobs at a signal. It listens only while jobs run: a handler would keep Ctrl-C
 * from ending a busy loop in the program itself.
 */
export class JobGuard {
  private readonly contexts: SparkContext[] = [];
  private readonly interruption = new Interruption(() => this.cancel()).watchOutput();
  private runningJobs = 0;

  /** Whether the program is being ended, so that what it throws now is no news. */
  get isInterrupted(): boolean {
    return this.interruption.signal.aborted;
  }

  watch(context: SparkContext): void {
    this.contexts.push(context);
    context.addListener(({ type }) => {
      if (type === 'jobStart') this.count(1);
      if (type === 'jobEnd') this.count(-1);
    });
  }

  private count(change: 1 | -1): void {
    const wasListening = this.runningJobs > 0;
    this.runningJobs += change;
    for (const signal of SIGNALS) {
      if (!wasListening) process.prependListener(signal, this.onSignal);
      else if (this.runningJobs === 0) process.off(signal, this.onSignal);
    }
  }

  /** A program that handles the signal itself decides when it ends. */
  private readonly onSignal = (signal: NodeJS.Signals): void => {
    const isHandled = process.listeners(signal).some((listener) => listener !== this.onSignal);
    if (isHandled) this.cancel();
    else this.interruption.endAt(signal);
  };

  private cancel(): void {
    for (const context of this.contexts) context.cancelAllJobs();
  }
}
