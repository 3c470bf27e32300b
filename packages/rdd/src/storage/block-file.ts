import { createHash } from 'node:crypto';
import { closeSync, constants, openSync, readSync, writeSync } from 'node:fs';
import { dirname } from 'node:path';
import * as zlib from 'node:zlib';
import { SparkError } from '@firesteel/base';
import { makePrivateFolder, scratchUnavailable } from './scratch';

/**
 * A scratch file is bare blocks, one after another. Their places and checksums stay in memory, so
 * no damage to the file can pass for data. It never outlives its program, and needs no version.
 */
export interface FileBlock {
  readonly path: string;
  readonly offset: number;
  readonly length: number;
  readonly checksum: number;
}

export const BLOCK_LOST = 'FETCH_FAILED';

/** A checksum takes, and a system call moves, less than 2 GB at a time. */
const LARGEST_PIECE = 2 ** 30;

export function checksumOf(bytes: Uint8Array): number {
  // Node has had CRC-32 only since 20.15.
  const hash = 'crc32' in zlib ? undefined : createHash('sha1');
  let sum = 0;
  for (let start = 0; start < bytes.length; start += LARGEST_PIECE) {
    const piece = bytes.subarray(start, start + LARGEST_PIECE);
    if (hash) hash.update(piece);
    else sum = zlib.crc32(piece, sum);
  }
  return hash ? hash.digest().readUInt32LE() : sum;
}

function transfer(move: typeof readSync, file: number, bytes: Uint8Array, offset: number): void {
  for (let done = 0; done < bytes.length;) {
    const length = Math.min(bytes.length - done, LARGEST_PIECE);
    const moved = move(file, bytes, done, length, offset + done);
    if (moved === 0) throw new Error('it is cut short');
    done += moved;
  }
}

function openForWriting(path: string): number {
  makePrivateFolder(dirname(path));
  return openSync(path, constants.O_WRONLY | constants.O_CREAT, 0o600);
}

/** Appends blocks to a file, which is made by the first. It keeps no descriptor between calls. */
export class BlockFile {
  size = 0;

  constructor(readonly path: string) {}

  append(block: Uint8Array): FileBlock {
    const { path, size: offset } = this;
    try {
      const file = openForWriting(path);
      try {
        transfer(writeSync as typeof readSync, file, block, offset);
      } finally {
        closeSync(file);
      }
    } catch (cause) {
      // A file that vanishes under its writer is lost like any other, and a second try may succeed.
      if ((cause as NodeJS.ErrnoException).code === 'ENOENT') throw blockLost(path, cause);
      throw scratchUnavailable(dirname(path), cause);
    }
    this.size += block.length;
    return { path, offset, length: block.length, checksum: checksumOf(block) };
  }
}

function blockLost(path: string, cause: unknown): SparkError {
  const reason = `The scratch file ${path} is lost or damaged: ${(cause as Error).message}. Check that nothing cleans \`spark.local.dir\` while a job runs, and that its disk is sound.`;
  return new SparkError(BLOCK_LOST, reason, { cause });
}

/** The block, in a buffer of its own. Throws `BLOCK_LOST` unless it is exactly what was written. */
export function readBlock({ path, offset, length, checksum }: FileBlock): Uint8Array {
  const bytes = new Uint8Array(Buffer.allocUnsafeSlow(length).buffer);
  try {
    const file = openSync(path, 'r');
    try {
      transfer(readSync, file, bytes, offset);
    } finally {
      closeSync(file);
    }
    if (checksumOf(bytes) !== checksum) throw new Error('a checksum does not match');
  } catch (cause) {
    throw blockLost(path, cause);
  }
  return bytes;
}

export function isBlockLoss(error: unknown): error is SparkError {
  return error instanceof SparkError && error.condition === BLOCK_LOST;
}
