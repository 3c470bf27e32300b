/**
 * The driver's end of the job page. The page has a thread of its own, so it answers while the
 * program is busy, and drawing it never holds up a job.
 */
import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { SparkError, type Settings } from '@firesteel/base';
import type { PageServer } from '@firesteel/rdd';
import { secretsIn, shownSettings } from './redaction';
import type { Listening, PageThreadData } from './thread';

const START_TIMEOUT_MILLISECONDS = 60_000;

/** Blocks until the page is listening, so that `uiWebUrl` can be a plain property. */
export function openJobPage(
  script: string,
  port: number,
  settings: Settings,
  warn: (message: string) => void,
): PageServer {
  const { port1: replies, port2: reply } = new MessageChannel();
  const hasReplied = new Int32Array(new SharedArrayBuffer(4));
  const jobPage: PageThreadData = {
    port,
    settings: shownSettings(settings),
    secrets: secretsIn(settings),
    reply,
    hasReplied,
  };
  const thread = new Worker(script, {
    workerData: { jobPage },
    transferList: [reply],
    execArgv: [],
  });
  thread.on('error', (error) => warn(`The job page has stopped: ${error.message}`));
  thread.unref();

  Atomics.wait(hasReplied, 0, 0, START_TIMEOUT_MILLISECONDS);
  const listening: Listening = receiveMessageOnPort(replies)?.message ?? {
    error: 'its thread did not start',
  };
  replies.close();
  if ('error' in listening) {
    void thread.terminate();
    throw new SparkError(
      'CANNOT_START_JOB_PAGE',
      `The job page cannot listen: ${listening.error}. Set \`spark.ui.port\` to another port, or to 0 for any.`,
    );
  }
  return {
    url: listening.url,
    send: (update) => thread.postMessage(update),
    close: async () => void (await thread.terminate()),
  };
}
