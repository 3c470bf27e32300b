import { mkdirSync, writeSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { Settings } from '@firesteel/base';
import { deserializeRecords } from '@firesteel/closure';
import { divideBudget, locateAddedFiles, MEMORY_LIMIT, runTask } from '@firesteel/rdd';
import type { Workspace } from '@firesteel/rdd';
import { type Parcel, type StageDescription, type TaskDescription } from '../rows';
import { Spool } from '../spool';
import { writeEnding } from './ending';
import { openParcel, SparkHost } from './host';
import { TaskInput } from './input';
import { explainAddOnFailures, watchModules } from './modules';
import { TaskOutput } from './output';
import { keepPrinted } from './printing';

/** Folders on the executor. */
export interface Places {
  /** Where Spark puts the session's files. */
  readonly uploads: string;
  /** Holds each file that the driver sent, under the whole path that it has there. */
  readonly mirror: string;
  /** The task's own. The launch script removes it. */
  readonly scratch: string;
}

const STANDARD_ERROR = 2;

/** To Spark, a process that exits with 0 has written all its rows. */
function failEarlyExit(code: number): void {
  writeSync(STANDARD_ERROR, `The process exited with code ${code} before its task was done.\n`);
  process.exitCode = code || 1;
}

function decodeStage(data: string, uploads: string): StageDescription {
  const [parcel] = deserializeRecords<Parcel>(Buffer.from(data, 'base64'));
  return deserializeRecords<StageDescription>(openParcel(parcel, uploads))[0];
}

/** A limit is for one task. Without one, a task takes a core's share of half the machine. */
function workspaceFor({ memoryLimit }: StageDescription, scratch: string): Workspace {
  const { worker } =
    memoryLimit === undefined
      ? divideBudget(new Settings(), availableParallelism())
      : divideBudget(new Settings([[MEMORY_LIMIT.key, String(memoryLimit)]]), 1);
  return { budget: worker, spillPrefix: join(scratch, 'spill') };
}

function enterMirror({ workingFolder, addedFiles }: StageDescription, mirror: string): void {
  mkdirSync(join(mirror, workingFolder), { recursive: true });
  process.chdir(join(mirror, workingFolder));
  locateAddedFiles(() => addedFiles && join(mirror, addedFiles));
}

/** Reads a task from Spark, runs it, and writes its rows. */
export async function serveTask({ uploads, mirror, scratch }: Places): Promise<void> {
  process.on('exit', failEarlyExit);
  const input = new TaskInput(new Spool(() => `${scratch}.input`));
  const { writer: index, data } = input.receive();
  // This also tells the launch script that only padding is left to read.
  mkdirSync(scratch, { recursive: true, mode: 0o700 });

  const stage = decodeStage(data, uploads);
  const [task] = deserializeRecords<TaskDescription>(stage.tasks[index]);
  enterMirror(stage, mirror);
  explainAddOnFailures();
  const missing = watchModules(mirror);
  const [stdout, stderr] = [keepPrinted('stdout'), keepPrinted('stderr')];

  const output = new TaskOutput();
  const surroundings = { index, stage, task, input, output, uploads };
  const host = new SparkHost(surroundings, workspaceFor(stage, scratch));
  const outcome = await runTask(stage.code, task.program, host);

  const { written, resultBlocks } = host;
  const printed = { stdout: stdout(), stderr: stderr() };
  writeEnding(surroundings, { ...outcome, written, resultBlocks, missing, printed });
  input.discardPadding();
  process.off('exit', failEarlyExit);
}
