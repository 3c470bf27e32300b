import { retrying } from '@firesteel/base';
import { isFailure } from '../connectors/failures';
import { faultText, TOO_MANY_REQUESTS, type Client, type Fault } from './client';

export interface BulkLimits {
  readonly entries: number;
  readonly bytes: number;
  /** How often to send again what met a busy or lost server. */
  readonly retries: number;
}

export interface Action {
  /** Names the document in a report. */
  readonly label: string;
  /** One or two lines of JSON, each with its line end. */
  readonly lines: string;
}

export interface Rejection {
  readonly label: string;
  readonly reason: string;
}

interface Outcome {
  readonly status: number;
  readonly error?: Fault;
}

/** Sends actions in requests of a bounded size. They must be ones that can safely be sent twice. */
export class Bulk {
  readonly rejections: Rejection[] = [];
  private waiting: Action[] = [];
  private bytes = 0;

  /** `harmless` lists the statuses of actions that had no need to be done. */
  constructor(
    private readonly client: Client,
    private readonly limits: BulkLimits,
    private readonly harmless: readonly number[] = [],
  ) {}

  get isFull(): boolean {
    return this.waiting.length >= this.limits.entries || this.bytes >= this.limits.bytes;
  }

  add(action: Action): void {
    this.waiting.push(action);
    this.bytes += action.lines.length;
  }

  async flush(): Promise<void> {
    if (this.waiting.length === 0) return;
    const isTransient = (error: unknown): boolean => isFailure(error, 'CONNECTION');
    await retrying(() => this.sendWaiting(), {
      isTransient,
      attempts: this.limits.retries + 1,
      firstDelayMs: 200,
    });
    this.bytes = 0;
  }

  /** The answer is 200 whatever became of the actions, so each one's own status counts. */
  private async sendWaiting(): Promise<void> {
    const { client, waiting } = this;
    const bulkBody = waiting.map(({ lines }) => lines).join('');
    const querystring = { filter_path: 'items.*.status,items.*.error' };
    const answer = await client.sendOnce({ method: 'POST', path: '/_bulk', querystring, bulkBody });
    const items: Record<string, Outcome>[] = JSON.parse(answer).items ?? [];
    if (items.length !== waiting.length)
      throw client.failure('CONNECTION', 'its answer is not whole');
    this.waiting = waiting.filter(({ label }, index) => {
      const { status, error } = Object.values(items[index])[0];
      if (status === TOO_MANY_REQUESTS || status === 503) return true;
      if (error && !this.harmless.includes(status))
        this.rejections.push({ label, reason: faultText(error) });
      return false;
    });
    if (this.waiting.length > 0)
      throw client.failure('CONNECTION', `it put off ${this.waiting.length} documents`);
  }
}
