import { SparkError } from '@firesteel/base';
import { childPath, writeOutput, type FileRef, type StagedFile } from '@firesteel/filesystem';
import type { Checkpoint, Lineage } from '../lineage/lineage';
import { coalesced } from '../lineage/primitives';
import { count } from '../operators/aggregate';
import { step } from '../operators/calls';
import type { Job } from '../scheduler/job';
import { collect } from '../scheduler/run';
import { readObjects, writeObjects } from './object-files';
import { partName } from './save';

/** Has the next job that needs the RDD save it first. A failed save is tried again by the next. */
function saveBeforeUse(
  lineage: Lineage,
  folder: string | undefined,
  save: (job: Job) => Promise<void>,
): void {
  if (lineage.checkpoint) return;
  const checkpoint: Checkpoint = { folder, isSaved: false, save: run };
  async function run(job: Job): Promise<void> {
    checkpoint.save = undefined;
    try {
      await save(job);
      checkpoint.isSaved = true;
    } catch (error) {
      checkpoint.save = run;
      throw error;
    }
  }
  lineage.checkpoint = checkpoint;
}

export function checkpoint(lineage: Lineage): void {
  const { checkpointDirectory } = lineage.driver;
  if (checkpointDirectory === undefined) {
    throw new SparkError(
      'CHECKPOINT_DIRECTORY_NOT_SET',
      'Call `sc.setCheckpointDir(path)` before `checkpoint()`, or use `localCheckpoint()`.',
    );
  }
  const folder = childPath(checkpointDirectory, `rdd-${lineage.id}`);
  saveBeforeUse(lineage, folder, async (job) => {
    await writeOutput(folder, 'error', (output) =>
      collect<StagedFile>(step(lineage, 'checkpoint', writeObjects(output)), job),
    );
    const split = (partition: number): FileRef => ({
      path: childPath(folder, partName(partition)),
    });
    lineage.truncate({ inputs: () => [], operator: readObjects(), split });
  });
}

export function localCheckpoint(lineage: Lineage): void {
  saveBeforeUse(lineage, undefined, async (job) => {
    // A cache of its own, which `unpersist` cannot take away.
    const copy = coalesced(lineage, Infinity);
    copy.persist('memory');
    await count(copy, job);
    const { blocks } = copy.cache!;
    lineage.truncate({ inputs: (partition) => [{ blocks, partition, writer: partition }] });
  });
}
