import { SparkError } from '@firesteel/base';
import { deserializeRecords } from '@firesteel/closure';
import { SERVER_ERROR } from '../connect/failures';
import type { Ending } from '../rows';
import { unseal } from '../sealing';
import { EXECUTOR_NODE, SHIPPED_NODE } from '../settings';
import { NO_NODE } from '../shipping/launch-script';
import { ROWS_LOST, TASK_FAILED } from './query';

function serverReason(error: unknown): string {
  return error instanceof SparkError && error.condition === SERVER_ERROR ? error.reason : '';
}

/** Whether Spark could not compute again some rows that it had lost. */
export function isLoss(error: unknown): boolean {
  const reason = serverReason(error);
  return reason.includes(`] ${ROWS_LOST}`) || reason.includes('CHECKPOINT_RDD_BLOCK_ID_NOT_FOUND');
}

/** The failure that ended a job, if a task raised one. The task may be of an earlier stage. */
export function raisedFailure(
  error: unknown,
  key: Uint8Array,
): { place: number; ending: Ending } | undefined {
  const match = new RegExp(`${TASK_FAILED}_(\\d+)_\\.(\\S+)`).exec(serverReason(error));
  const bytes = match && unseal(Buffer.from(match[2], 'base64'), key);
  if (!bytes) return undefined;
  return { place: Number(match[1]), ending: deserializeRecords<Ending>(bytes)[0] };
}

/** Says why Spark gave up a job, where the cause is one that a user can mend. */
export function explainJobFailure(error: unknown): unknown {
  const reason = serverReason(error);
  const noNode = new RegExp(`${NO_NODE} (.*)`).exec(reason);
  if (noNode) {
    return new SparkError(
      'EXECUTOR_NODE_UNAVAILABLE',
      `An executor has no Node 20 or later. Set \`${EXECUTOR_NODE.key}\` to its path there, or \`${SHIPPED_NODE.key}\` to a binary on this machine that is to be sent.\nAsking for its version gave, ${noNode[1]}`,
    );
  }
  const exit = /Subprocess exited with status (\d+)\. Error: (.*?)(\nDriver stacktrace|$)/s.exec(
    reason,
  );
  if (exit) {
    const printed = exit[2].trim() && `\nIt printed: ${exit[2].trim()}`;
    return new SparkError(
      'WORKER_LOST',
      `A task's Node process ended with code ${exit[1]} each time that Spark ran it. If it ran out of memory, use more partitions, or set \`spark.memory.limit\`.${printed}`,
    );
  }
  if (reason.includes('spark.driver.maxResultSize')) {
    return new SparkError(
      'RESULT_TOO_LARGE',
      `The result is larger than the server's own spark.driver.maxResultSize. Write it to files, or read it with \`toLocalIterator\`.\n${reason}`,
    );
  }
  return error;
}
