import { setTimeout as sleep } from 'node:timers/promises';

export interface RetryPolicy {
  /** Whether the same call may succeed later: a throttle or a dropped connection, say. */
  isTransient(error: unknown): boolean;
  /** How often to call in all. */
  readonly attempts?: number;
  /** The first wait, which doubles each time. */
  readonly firstDelayMs?: number;
  readonly signal?: AbortSignal;
}

const LONGEST_DELAY_MS = 10_000;

/** Calls `attempt` again after each transient error, and throws the last error as it is. */
export async function retrying<T>(
  attempt: (failures: number) => Promise<T>,
  { isTransient, attempts = 5, firstDelayMs = 100, signal }: RetryPolicy,
): Promise<T> {
  for (let failures = 0; ; failures++) {
    try {
      return await attempt(failures);
    } catch (error) {
      if (failures + 1 >= attempts || signal?.aborted || !isTransient(error)) throw error;
    }
    // The jitter keeps tasks that failed together from coming back together.
    const delay = Math.min(firstDelayMs * 2 ** failures, LONGEST_DELAY_MS);
    await sleep(delay * (0.5 + Math.random() / 2), undefined, { signal });
  }
}
