import { parentPort, workerData } from 'node:worker_threads';
import { internalError } from '@firesteel/base';
import { blockOnLocalReads } from '@firesteel/filesystem';
import { locateAddedFiles } from '../../shared/files';
import { totalLength } from '../../storage/block-set';
import { StoreHost } from '../../storage/host';
import { runTask } from '../../task/run-task';
import { watchLifeline } from './lifeline';
import type { DriverMessage, NumberedRequest, TaskResponse, ThreadData } from './messages';

/**
 * Smaller results are copied to the driver. Moving a buffer detaches it, and from a thread's first
 * detached buffer on, V8 checks for that at every access to a typed array.
 */
const MAX_COPIED_BYTES = 32 * 2 ** 20;

/** A worker's line to the driver. */
interface Connection {
  readonly cancelled: Int32Array;
  readonly messages: { on(event: 'message', listener: (message: DriverMessage) => void): void };
  reply(response: TaskResponse): void;
}

function connect(): Connection {
  const port = parentPort;
  if (port) {
    const reply = (response: TaskResponse): void => {
      const buffers = response.emitted
        .map((block) => block.buffer)
        .filter((buffer) => buffer instanceof ArrayBuffer);
      port.postMessage(response, totalLength(response.emitted) > MAX_COPIED_BYTES ? buffers : []);
    };
    return { cancelled: (workerData as ThreadData).cancelled, messages: port, reply };
  }
  if (!process.send) throw internalError('The worker script was started by no driver.');
  // A send fails only if the driver is gone, and the lifeline sees to that.
  const reply = (response: TaskResponse): void => void process.send!(response, () => {});
  return { cancelled: watchLifeline(), messages: process, reply };
}

/** A thread's output goes by way of the driver, which may exit as soon as it has the result. */
async function flush(stream: NodeJS.WriteStream): Promise<void> {
  if (stream.writableLength > 0) await new Promise((done) => stream.write('', done));
}

async function serve(
  request: NumberedRequest,
  { cancelled, reply }: Connection,
  signal: AbortSignal,
): Promise<void> {
  const host = new StoreHost(request.store, () => Atomics.load(cancelled, 0) === request.number);
  locateAddedFiles(() => request.filesDirectory);
  const outcome = await runTask(request.code, request.program, Object.assign(host, { signal }));
  await flush(process.stdout);
  await flush(process.stderr);
  reply({ outcome, emitted: host.emitted, store: host.response() });
}

/** The main loop of a worker thread or process. */
export function serveTasks(): void {
  blockOnLocalReads();
  const connection = connect();
  let running: AbortController | undefined;
  connection.messages.on('message', (message) => {
    // Messages keep their order, so a cancellation is for the last task.
    if (message === 'cancel') return running?.abort();
    running = new AbortController();
    void serve(message, connection, running.signal);
  });
}
