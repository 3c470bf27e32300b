import { isAscii } from 'node:buffer';
import { SparkError } from '@firesteel/base';
import { portable } from '@firesteel/closure';
import {
  compressionOf,
  decodeWholeText,
  openFile,
  qualifiedPath,
  readLineBlocks,
  readWholeFile,
  splitFile,
  type FileRef,
  type FileSplit,
  type FileStatus,
} from '@firesteel/filesystem';
import type { Driver } from '../driver';
import type { Lineage } from '../lineage/lineage';
import { indexes, source } from '../lineage/primitives';
import { flatten, fromAsync, fromChunks, mapCursor } from '../task/cursor';
import { tuneMemoryForLargeInput } from '../task/memory-tuning';
import type { Operator } from '../task/program';
import { totalSize, type InputFiles } from './input-files';

const LARGEST_SPLIT = 32 * 2 ** 20;
/** Below this, a further split would not repay the start of a worker. */
const WORTHWHILE_SPLIT = 4 * 2 ** 20;

export function defaultMinPartitions(driver: Driver): number {
  return Math.min(driver.defaultParallelism, 2);
}

/** Spark's default for small inputs. Large ones get the same number of splits for every core. */
function defaultSplitCount(driver: Driver, size: number): number {
  const cores = driver.defaultParallelism;
  const even = Math.ceil(size / LARGEST_SPLIT / cores) * cores;
  const worthwhile = Math.floor(size / WORTHWHILE_SPLIT);
  return Math.max(defaultMinPartitions(driver), Math.min(even, worthwhile));
}

function splitLines(text: string): string[] {
  const lines = text.split(text.includes('\r') ? /\r\n?|\n/ : '\n');
  if (lines.at(-1) === '') lines.pop();
  return lines;
}

/** Lines are made a few at a time, so that they are used while in the processor's cache. */
const PIECE_SIZE = 32 * 1024;

function piecesOf(block: Buffer): string[] {
  const encoding = isAscii(block) ? 'latin1' : 'utf8';
  const pieces: string[] = [];
  for (let start = 0; start < block.length;) {
    const end = block.indexOf('\n', start + PIECE_SIZE) + 1 || block.length;
    pieces.push(block.toString(encoding, start, end));
    start = end;
  }
  return pieces;
}

const readLines = portable('rdd.textFile', (): Operator => (_inputs, context, data) => {
  const split = data as FileSplit;
  if (split.end - split.start >= WORTHWHILE_SPLIT) tuneMemoryForLargeInput();
  const blocks = fromAsync(context, async function* () {
    for await (const block of readLineBlocks(split, context.warn)) yield piecesOf(block);
  });
  return flatten(context, mapCursor(flatten(context, blocks), splitLines));
});

export function textFile(driver: Driver, input: InputFiles, least: number | undefined): Lineage {
  async function listSplits(): Promise<FileSplit[]> {
    const files = await input.list();
    const size = totalSize(files);
    const goal = Math.floor(size / (least || defaultSplitCount(driver, size)));
    return files.flatMap((file) => splitFile(file, Math.max(1, Math.min(goal, LARGEST_SPLIT))));
  }
  return source(driver, listSplits, { label: `textFile ${input}`, operator: readLines() });
}

async function readBytes(source: FileRef, offset = 0, length = Infinity): Promise<Uint8Array> {
  const file = await openFile(source);
  const bytes = await file.read(offset, length).finally(() => file.close());
  return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
}

const readFiles = portable(
  'rdd.wholeFiles',
  (asText: boolean): Operator =>
    (_inputs, context, files) =>
      fromAsync(context, async function* () {
        for (const file of files as FileRef[]) {
          const content = asText
            ? decodeWholeText(await readWholeFile(file), file.path, context.warn)
            : await readBytes(file);
          yield [qualifiedPath(file.path), content];
        }
      }),
);

/** Neighbouring files go together until they reach an even share of the bytes. */
function groupFiles(files: readonly FileStatus[], wanted: number): FileRef[][] {
  const share = Math.max(1, Math.min(Math.ceil(totalSize(files) / wanted), LARGEST_SPLIT));
  const groups: FileRef[][] = [];
  let filled = Infinity;
  for (const { path, version, size } of files) {
    if (filled >= share) {
      groups.push([]);
      filled = 0;
    }
    groups.at(-1)!.push({ path, version });
    filled += size;
  }
  return groups;
}

export function wholeFiles(
  driver: Driver,
  input: InputFiles,
  label: 'wholeTextFiles' | 'binaryFiles',
  least: number | undefined,
): Lineage {
  async function listSplits(): Promise<FileRef[][]> {
    const files = await input.list();
    return groupFiles(files, least || defaultSplitCount(driver, totalSize(files)));
  }
  const operator = readFiles(label === 'wholeTextFiles');
  return source(driver, listSplits, { label: `${label} ${input}`, operator });
}

const readFixedRecords = portable(
  'rdd.binaryRecords',
  (length: number): Operator =>
    (_inputs, context, split) =>
      fromChunks(context, async function* () {
        const { start, end, ...file } = split as FileSplit;
        const chunkSize = Math.ceil(2 ** 18 / length) * length;
        for (let offset = start; offset < end; offset += chunkSize) {
          const bytes = await readBytes(file, offset, Math.min(chunkSize, end - offset));
          const count = Math.floor(bytes.length / length);
          yield indexes(count).map((index) => bytes.slice(index * length, (index + 1) * length));
        }
      }),
);

function checkFixedRecords({ path, size }: FileStatus, length: number): void {
  const fault = compressionOf(path)
    ? 'it is compressed'
    : size % length !== 0 && `its ${size} bytes are not a whole number of them`;
  if (!fault) return;
  const reason = `Cannot read ${path} as records of ${length} bytes: ${fault}.`;
  throw new SparkError('FAILED_READ_FILE.NO_HINT', reason);
}

export function binaryRecords(driver: Driver, input: InputFiles, length: number): Lineage {
  async function listSplits(): Promise<FileSplit[]> {
    const files = await input.list();
    for (const file of files) checkFixedRecords(file, length);
    return files.flatMap((file) => splitFile(file, Math.ceil(LARGEST_SPLIT / length) * length));
  }
  const operator = readFixedRecords(length);
  return source(driver, listSplits, { label: `binaryRecords ${input}`, operator });
}
