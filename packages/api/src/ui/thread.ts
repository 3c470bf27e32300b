/** The job page's thread: it takes the driver's updates, and serves them. */
import { parentPort, type MessagePort } from 'node:worker_threads';
import type { PageUpdate } from '@firesteel/rdd';
import { History } from './history';
import type { ShownSettings } from './redaction';
import { serve } from './server';
import { siteOf } from './site';

export interface PageThreadData {
  readonly port: number;
  readonly settings: ShownSettings;
  readonly secrets: readonly string[];
  /** Takes a `Listening`, after which `hasReplied` wakes the driver. */
  readonly reply: MessagePort;
  readonly hasReplied: Int32Array;
}

export type Listening = { readonly url: string } | { readonly error: string };

async function start({ port, settings, secrets }: PageThreadData): Promise<Listening> {
  const history = new History(secrets);
  parentPort!.on('message', (update: PageUpdate) => history.update(update));
  const { url } = await serve(port, siteOf(history, settings));
  return { url };
}

export async function runPageThread(data: PageThreadData): Promise<void> {
  data.reply.postMessage(await start(data).catch((error: Error) => ({ error: error.message })));
  Atomics.store(data.hasReplied, 0, 1);
  Atomics.notify(data.hasReplied, 0);
}
