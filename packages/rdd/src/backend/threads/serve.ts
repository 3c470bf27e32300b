import { parentPort, workerData } from 'node:worker_threads';
import { internalError } from '@firesteel/base';
import { locateAddedFiles } from '../../shared/files';
import { runTask } from '../../task/run-task';
import { ThreadHost } from './host';
import type { TaskRequest, TaskResponse, ThreadData } from './messages';
import { reportSharedMemory } from './shared-memory';

/** A thread's output goes by way of the driver, which may exit as soon as it has the result. */
async function flush(stream: NodeJS.WriteStream): Promise<void> {
  if (stream.writableLength > 0) await new Promise((done) => stream.write('', done));
}

/** The main loop of a worker thread. */
export function serveTasks(): void {
  const port = parentPort;
  if (!port) throw internalError('The worker script was started outside a worker thread.');
  const { cancelled } = workerData as ThreadData;

  port.on('message', async (request: TaskRequest) => {
    const host = new ThreadHost(request, cancelled);
    locateAddedFiles(() => request.filesDirectory);
    const outcome = await runTask(request.code, request.program, host);
    await flush(process.stdout);
    await flush(process.stderr);

    const response: TaskResponse = { ...outcome, blocks: host.emitted, written: host.written() };
    port.postMessage(
      response,
      host.emitted.map((block) => block.buffer),
    );
    request.reads.forEach(reportSharedMemory);
    for (const written of response.written) written?.forEach(reportSharedMemory);
  });
}
