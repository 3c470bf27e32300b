import type { StorageRequest, StorageResponse } from '../../storage/messages';
import type { TaskOutcome } from '../backend';

/** What the driver and a worker say to each other, be it a thread or a process. */

export interface TaskRequest {
  readonly code: Uint8Array;
  readonly program: Uint8Array;
  readonly store: StorageRequest;
  readonly filesDirectory?: string;
}

export interface TaskResponse {
  readonly outcome: TaskOutcome;
  readonly emitted: Uint8Array[];
  readonly store: StorageResponse;
}

/** A task, and its number among those that this worker has been given, from 1. */
export interface NumberedRequest extends TaskRequest {
  readonly number: number;
}

/** `cancel` is for a task that waits, and so does not look at the flag that is set as well. */
export type DriverMessage = NumberedRequest | 'cancel';

/** Given to a thread as it starts. */
export interface ThreadData {
  /** One element: the number of the last task that was cancelled. */
  readonly cancelled: Int32Array;
}

/** The file descriptor, in a worker process, of the pipe that `lifeline.ts` describes. */
export const LIFELINE = 4;
