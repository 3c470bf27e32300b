/** What a write does first: it tidies up after those that were killed. */
import { fileSystemOf } from '../paths';
import { listMarkers, readJournals, takeOverJournal } from './journal';
import { STAGING_PREFIX, stagingId } from './staging';
import { finishSwap } from './swap';
import { isAbandoned } from './writers';

/** Ends the folder's committed journals, and undoes the pending ones that nobody will end. */
export async function recoverJournals(folder: string): Promise<void> {
  for (const journal of await readJournals(await listMarkers(folder))) {
    if (journal.state === 'committed' || isAbandoned(journal.id, journal.modified)) {
      await takeOverJournal(folder, journal.id);
    }
  }
}

/** It never drops the only copy of a folder's data, which is here in the middle of a swap. */
export async function discardStaging(staging: string): Promise<void> {
  const store = fileSystemOf(staging);
  if (store.folders) await finishSwap(staging);
  await store.discard(staging);
}

/** They may be another user's, and they are in nobody's way, so a failure is passed over. */
export async function sweepStaging(folder: string): Promise<void> {
  const entries = await fileSystemOf(folder)
    .list(folder, { prefix: STAGING_PREFIX })
    .catch(() => []);
  for (const { path, modified } of entries) {
    const id = stagingId(path);
    if (id && isAbandoned(id, modified)) await discardStaging(path).catch(() => {});
  }
}
