/** Committing file by file, under a journal: for appends, for partitions, and on object stores. */
import { setTimeout as sleep } from 'node:timers/promises';
import { SparkError } from '@firesteel/base';
import { groupsOf, mapConcurrently } from '../concurrency';
import type { FileStatus } from '../file-system';
import { childPath, fileName, isTemporary, nameUnder } from '../names';
import { fileSystemOf } from '../paths';
import {
  closeJournal,
  isCommitMarker,
  journalPath,
  listMarkers,
  readJournals,
  takeOverJournal,
  writeJournal,
  type FoundJournal,
  type Journal,
} from './journal';
import { snapshot } from './snapshot';
import { stagingId, type StagedFile, type StagedOutput } from './staging';
import { hasWriterDied } from './writers';

/** Given the files that are there, by name, picks those to remove. It may throw to stop the commit. */
export type Replacer = (present: string[]) => string[];

const BEAT_MS = 3_000;
/** An exclusive commit that shows no life for this long is undone by one that waits for it. */
const SILENCE_MS = 60_000;
const FILES_BETWEEN_BEATS = 64;

async function everyFileUnder(folder: string): Promise<FileStatus[]> {
  const accepts = (name: string): boolean => !stagingId(name) && !isCommitMarker(name);
  const entries = await fileSystemOf(folder).list(folder, { accepts });
  const nested = await mapConcurrently(entries, async (entry) => {
    if (entry.isDirectory) return everyFileUnder(entry.path);
    // Another commit is about to rename such a file to its journal.
    return isTemporary(fileName(entry.path)) ? [] : [entry];
  });
  return nested.flat();
}

/** The names of the files in a folder, but for those that commits under way keep there. */
export async function settledNames(folder: string): Promise<string[]> {
  const files = await snapshot(folder, [folder], async () => ({
    files: await everyFileUnder(folder),
    watched: [],
  }));
  return files.map(({ path }) => nameUnder(folder, path));
}

class Commit {
  private journal: Journal;
  private lastBeat = 0;
  /** For each rival and beat, when this commit first saw it. */
  private readonly sightings = new Map<string, number>();

  constructor(
    private readonly folder: string,
    id: string,
    private readonly files: readonly StagedFile[],
    private readonly replacer?: Replacer,
  ) {
    const hidden = files.map(({ name }) => name);
    this.journal = { id, state: 'pending', hidden, isExclusive: Boolean(replacer), beat: 0 };
  }

  async run(): Promise<void> {
    await this.begin();
    let removed: string[];
    try {
      removed = this.replacer?.(await settledNames(this.folder)) ?? [];
    } catch (error) {
      // Nothing is published yet, and files of the same names may be another write's.
      await this.withdraw().catch(() => {});
      throw error;
    }
    try {
      await this.publish();
      await this.expectJournal();
    } catch (error) {
      // If this fails too, the journal stays, and hides the files.
      await closeJournal(this.folder, this.journal).catch(() => {});
      throw error;
    }
    const added = new Set(this.journal.hidden);
    await this.conclude(removed.filter((name) => !added.has(name)));
  }

  /** Two commits that each replaced only the old files would leave the new files of both. */
  private async begin(): Promise<void> {
    for (let tries = 0; ; tries++) {
      await this.record();
      if (!this.replacer || !(await this.hasRival())) return;
      await this.withdraw();
      await sleep(Math.random() * Math.min(20 * 2 ** tries, 1000));
    }
  }

  private async hasRival(): Promise<boolean> {
    const journals = await readJournals(await listMarkers(this.folder));
    const rivals = journals.filter(({ id, isExclusive, state }) => {
      return isExclusive && state === 'pending' && id !== this.journal.id;
    });
    const gone = rivals.filter((rival) => this.isGone(rival));
    for (const rival of gone) await takeOverJournal(this.folder, rival.id);
    return rivals.length > gone.length;
  }

  /** Silence is measured by our own clock, as that of the store may differ. */
  private isGone({ id, beat }: FoundJournal): boolean {
    const sighting = `${id} ${beat}`;
    if (!this.sightings.has(sighting)) this.sightings.set(sighting, performance.now());
    return hasWriterDied(id) || performance.now() - this.sightings.get(sighting)! > SILENCE_MS;
  }

  private async publish(): Promise<void> {
    const store = fileSystemOf(this.folder);
    for (const group of groupsOf(this.files, FILES_BETWEEN_BEATS)) {
      if (performance.now() - this.lastBeat > BEAT_MS) {
        await this.expectJournal();
        await this.record();
      }
      await mapConcurrently(group, (file) =>
        store.publish(file, childPath(this.folder, file.name)),
      );
    }
  }

  private async conclude(removed: readonly string[]): Promise<void> {
    this.journal = { ...this.journal, state: 'committed', hidden: removed };
    await this.record().catch((cause: SparkError) => {
      const reason = `It is not known whether the last step of the write to ${this.folder} took effect. It holds either the old data or the new. ${cause.reason}`;
      throw new SparkError('UNFINISHED_COMMIT', reason, { cause });
    });
    await closeJournal(this.folder, this.journal).catch((cause: SparkError) => {
      const reason = `The data in ${this.folder} is committed, so do not write it again. But tidying up failed, and until the next write does it, other engines may see replaced files too. ${cause.reason}`;
      throw new SparkError('UNFINISHED_COMMIT', reason, { cause });
    });
  }

  private async record(): Promise<void> {
    this.journal = { ...this.journal, beat: this.journal.beat + 1 };
    await writeJournal(this.folder, this.journal);
    this.lastBeat = performance.now();
  }

  private withdraw(): Promise<void> {
    return fileSystemOf(this.folder).removeFiles([journalPath(this.folder, this.journal.id)]);
  }

  private async expectJournal(): Promise<void> {
    if (await fileSystemOf(this.folder).status(journalPath(this.folder, this.journal.id))) return;
    const reason = `Another write replaced ${this.folder} while this one was being committed. Try again.`;
    throw new SparkError('CONCURRENT_WRITE', reason);
  }
}

export function commitInPlace(
  { destination, id }: StagedOutput,
  files: readonly StagedFile[],
  replacer?: Replacer,
): Promise<void> {
  return new Commit(destination, id, files, replacer).run();
}
