/** The job page's thread: it takes the driver's updates, and serves them. */
import type { MessagePort } from 'node:worker_threads';
import { serve } from './server';

export interface PageThreadData {
  readonly port: number;
  readonly settings: readonly (readonly [string, string])[];
  /** Takes a `Listening`, after which `hasReplied` wakes the driver. */
  readonly reply: MessagePort;
  readonly hasReplied: Int32Array;
}

export type Listening = { readonly url: string } | { readonly error: string };

async function start({ port }: PageThreadData): Promise<Listening> {
  return { url: (await serve(port, () => undefined)).url };
}

export async function runPageThread(data: PageThreadData): Promise<void> {
  data.reply.postMessage(await start(data).catch((error: Error) => ({ error: error.message })));
  Atomics.store(data.hasReplied, 0, 1);
  Atomics.notify(data.hasReplied, 0);
}
