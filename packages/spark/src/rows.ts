import type { ModuleRequest } from '@firesteel/closure';
import type { TaskOutcome } from '@firesteel/rdd';
import type { PartitionSizes } from './partition-sizes';

/**
 * What passes between Spark and a task's process: lines of five fields, parted by commas. A block
 * of bytes is one row or several, whose data is base64 after a sign that says if more follows.
 */
export interface Row {
  /** The id of a block set, or one of the negative numbers of `Target`. */
  readonly target: number;
  readonly partition: number;
  /** For a negative target, the task's place in its stage. */
  readonly writer: number;
  /** Counts the rows that a task has written. */
  readonly sequence: number;
  readonly data: string;
}

export const enum Target {
  /** Into a task, after all of its blocks: the description of its stage, and then padding. */
  Start = -1,
  /** A block for the driver. */
  Result = -2,
  /** The task's `Ending`. */
  Ending = -3,
  /** The last row of every task. Without it, the rows before count for nothing. */
  Marker = -4,
  /** The sealed `Ending` of a task that failed. The query turns it into an error of Spark's. */
  Failure = -5,
}

/** The partition of a row which says that its writer's blocks are not all there. */
export const INCOMPLETE = -1;

export const MORE = '+';
export const LAST = '.';

/** Spark holds some hundred rows at a time, so they have to be small. */
export const ROW_BYTES = 384 * 1024;

export function formatRow({ target, partition, writer, sequence, data }: Row): string {
  return `${target},${partition},${writer},${sequence},${data}\n`;
}

export function parseRow(line: string): Row {
  const [target, partition, writer, sequence, data] = line.split(',');
  return { target: +target, partition: +partition, writer: +writer, sequence: +sequence, data };
}

/** Puts blocks together again from their rows, which must come in order. */
export class BlockJoiner {
  private pieces: Buffer[] = [];

  /** The block, if this row ends one. It starts on an 8-byte boundary. */
  add(data: string): Uint8Array | undefined {
    this.pieces.push(Buffer.from(data.slice(1), 'base64'));
    if (data[0] === MORE) return undefined;
    const { pieces } = this;
    this.pieces = [];
    const isAlone = pieces.length === 1 && pieces[0].length === pieces[0].buffer.byteLength;
    return new Uint8Array(
      isAlone ? pieces[0].buffer : new Uint8Array(Buffer.concat(pieces)).buffer,
    );
  }
}

/** Bytes from the driver: in place, or a range of a file that was uploaded. */
export type Parcel =
  Uint8Array | { readonly file: string; readonly offset: number; readonly length: number };

export type ReadDescription =
  /** A place in the stage's `stored`. */
  | { readonly stored: number }
  | {
      readonly target: number;
      readonly partition: number;
      readonly writers: { readonly start: number; readonly end: number };
    };

export interface TaskDescription {
  readonly program: Uint8Array;
  readonly reads: readonly ReadDescription[];
  readonly writes: readonly { readonly target: number; readonly writer: number }[];
}

export interface StageDescription {
  readonly code: Uint8Array;
  /** Each is a serialized `TaskDescription`, so that a process decodes only its own. */
  readonly tasks: readonly Uint8Array[];
  /** The partitions that the driver made: broadcasts, and the slices of `parallelize`. */
  readonly stored: readonly (readonly Parcel[])[];
  /** These two are paths on the driver. */
  readonly workingFolder: string;
  readonly addedFiles?: string;
  /** The value of `spark.memory.limit`. */
  readonly memoryLimit?: number;
  readonly sealingKey: Uint8Array;
}

export interface Ending extends TaskOutcome {
  /** Set for each write that is complete. */
  readonly written: readonly (PartitionSizes | undefined)[];
  readonly resultBlocks: number;
  /** Modules that were asked for and not found. The driver may be able to send them. */
  readonly missing: readonly ModuleRequest[];
  readonly printed: { readonly stdout: string; readonly stderr: string };
}
