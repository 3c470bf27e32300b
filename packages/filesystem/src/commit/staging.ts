/** Where tasks write. A file reaches its destination only if the winning attempt reports it. */
import { randomUUID } from 'node:crypto';
import type { Transform } from 'node:stream';
import { SparkError } from '@firesteel/base';
import { compressionOf } from '../compression';
import type { Draft, FinishedDraft, WritableFile } from '../file-system';
import { childPath, fileName, parentPath, staysInside } from '../names';
import { fileSystemOf } from '../paths';
import { WRITE_ID } from './writers';

export const STAGING_PREFIX = '.staging-';
const STAGING_NAME = new RegExp(`^\\${STAGING_PREFIX}(${WRITE_ID})$`);

/** The id of the write that a staging folder belongs to, if it is one. */
export function stagingId(path: string): string | undefined {
  return STAGING_NAME.exec(fileName(path))?.[1];
}

/** A write in progress. Plain data, so that tasks can be handed it. */
export interface StagedOutput {
  /** Unique to this write: put it in the names of files that may join or replace others. */
  readonly id: string;
  /** The folder that the files are meant for. */
  readonly destination: string;
  /** A hidden folder on the same store, where tasks write. */
  readonly staging: string;
}

/** A finished file that awaits the commit. */
export interface StagedFile extends FinishedDraft {
  /** Its place under the destination, such as `year=2024/part-00000.csv`. */
  readonly name: string;
}

export interface StagedWriter extends WritableFile {
  finish(): Promise<StagedFile>;
  /** For a task that fails. After `finish` it does nothing. */
  abandon(): Promise<void>;
}

function compressing(draft: Draft, compressor: Transform): Draft {
  const drained = (async () => {
    for await (const block of compressor) await draft.write(block);
  })();
  // A failure is reported by the next `write` or by `finish`.
  drained.catch(() => {});
  return {
    async write(data) {
      // A compressor may keep its input, and the caller may reuse it.
      const failure = await new Promise((done) => compressor.write(Buffer.from(data), done));
      if (!failure) return;
      await drained;
      throw failure;
    },
    async finish() {
      compressor.end();
      await drained;
      return draft.finish();
    },
    abandon() {
      compressor.destroy();
      return draft.abandon();
    },
  };
}

/** This also stops an attempt that outlives its job from leaving files behind. */
async function expectStaging({ staging }: StagedOutput): Promise<void> {
  if (await fileSystemOf(staging).status(staging)) return;
  throw new SparkError(
    'TASK_WRITE_FAILED',
    `This task does not find the folder that was made for it in ${parentPath(staging)}. If tasks run on other machines, write to a store or a mount that all of them see. If not, something else has removed or overwritten it.`,
  );
}

/** Creates one file of an output, compressed if its name says so. Each attempt gets its own. */
export async function createStagedFile(output: StagedOutput, name: string): Promise<StagedWriter> {
  if (!staysInside(name)) {
    throw new SparkError('INVALID_PATH', `'${name}' is not a place under ${output.destination}.`);
  }
  await expectStaging(output);
  const compressor = compressionOf(name)?.compressor();
  const stagedPath = childPath(output.staging, randomUUID());
  const plain = await fileSystemOf(stagedPath).draft(
    stagedPath,
    childPath(output.destination, name),
  );
  const draft = compressor ? compressing(plain, compressor) : plain;
  let isFinished = false;
  return {
    write: (data) => draft.write(typeof data === 'string' ? Buffer.from(data) : data),
    async finish() {
      const receipt = await draft.finish();
      isFinished = true;
      return { stagedPath, name, receipt };
    },
    abandon: async () => (isFinished ? undefined : draft.abandon()),
  };
}
