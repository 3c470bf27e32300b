import type { Driver } from '../driver';
import { preview } from '../task/failure';
import { outsideActions } from '../scheduler/action';
import type { SparkEvent } from './events';

/** Numbers a context's jobs and stages, and hands their events to its listeners. */
export class EventBus {
  private readonly subscriptions = new Set<{ listener(event: SparkEvent): unknown }>();
  private jobCount = 0;
  private stageCount = 0;

  constructor(private readonly driver: Driver) {}

  get hasListeners(): boolean {
    return this.subscriptions.size > 0;
  }

  nextJobId(): number {
    return this.jobCount++;
  }

  nextStageId(): number {
    return this.stageCount++;
  }

  /** The result ends the subscription. */
  subscribe(listener: (event: SparkEvent) => unknown): () => void {
    const subscription = { listener };
    this.subscriptions.add(subscription);
    return () => void this.subscriptions.delete(subscription);
  }

  /** Makes the event only if someone listens. A listener's failure is not the job's. */
  emit(describe: (time: number) => SparkEvent): void {
    if (!this.hasListeners) return;
    const event = describe(Date.now());
    outsideActions(() => this.deliver(event));
  }

  private deliver(event: SparkEvent): void {
    const warn = (error: unknown): void =>
      this.driver.warnOnce(`A listener threw at \`${event.type}\`: ${messageOf(error)}`);
    for (const { listener } of [...this.subscriptions]) {
      try {
        const result = listener(event);
        if (result instanceof Promise) result.catch(warn);
      } catch (error) {
        warn(error);
      }
    }
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : preview(error);
}
