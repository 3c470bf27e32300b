import { isAscii, isUtf8 } from 'node:buffer';
import { SparkError } from '@firesteel/base';
import { portable } from '@firesteel/closure';
import {
  asUtf8,
  compressionOf,
  openFile,
  qualifiedPath,
  readContent,
  readLineBlocks,
  splitFile,
  type FileSplit,
  type FileStatus,
} from '@firesteel/filesystem';
import type { Driver } from '../driver';
import type { Lineage } from '../lineage/lineage';
import { indexes, source } from '../lineage/primitives';
import type { TaskContext } from '../task/context';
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

function decodeText(bytes: Buffer, path: string, context: TaskContext): string {
  if (isAscii(bytes)) return bytes.toString('latin1');
  if (!isUtf8(bytes)) {
    context.warn(
      `${path} is not valid UTF-8, so some characters are read as \ufffd. Convert the file, or decode it yourself after \`binaryFiles\`.`,
    );
  }
  return bytes.toString('utf8');
}

function splitLines(text: string): string[] {
  const lines = text.split(text.includes('\r') ? /\r\n?|\n/ : '\n');
  if (lines.at(-1) === '') lines.pop();
  return lines;
}

/** Lines are made a few at a time, so that they are used while in the processor's cache. */
const PIECE_SIZE = 32 * 1024;

function* piecesOf(block: Buffer): Generator<Buffer> {
  for (let start = 0; start < block.length;) {
    const end = block.indexOf('\n', start + PIECE_SIZE) + 1 || block.length;
    yield block.subarray(start, end);
    start = end;
  }
}

const readLines = portable('rdd.textFile', (): Operator => (_inputs, context, data) => {
  const split = data as FileSplit;
  if (split.end - split.start >= WORTHWHILE_SPLIT) tuneMemoryForLargeInput();
  const blocks = fromAsync(context, () => readLineBlocks(split));
  const pieces = flatten(context, mapCursor(blocks, piecesOf));
  const lines = mapCursor(pieces, (piece) => splitLines(decodeText(piece, split.path, context)));
  return flatten(context, lines);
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

async function concatenated(blocks: AsyncIterable<Buffer>): Promise<Buffer> {
  const all: Buffer[] = [];
  for await (const block of blocks) all.push(block);
  return Buffer.concat(all);
}

async function readBytes(path: string, offset = 0, length = Infinity): Promise<Uint8Array> {
  const file = await openFile(path);
  const bytes = await file.read(offset, length).finally(() => file.close());
  return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
}

const readFiles = portable(
  'rdd.wholeFiles',
  (asText: boolean): Operator =>
    (_inputs, context, paths) =>
      fromAsync(context, async function* () {
        for (const path of paths as string[]) {
          const content = asText
            ? decodeText(await concatenated(asUtf8(readContent(path))), path, context)
            : await readBytes(path);
          yield [qualifiedPath(path), content];
        }
      }),
);

/** Neighbouring files go together until they reach an even share of the bytes. */
function groupFiles(files: readonly FileStatus[], wanted: number): string[][] {
  const share = Math.max(1, Math.min(Math.ceil(totalSize(files) / wanted), LARGEST_SPLIT));
  const groups: string[][] = [];
  let filled = Infinity;
  for (const { path, size } of files) {
    if (filled >= share) {
      groups.push([]);
      filled = 0;
    }
    groups.at(-1)!.push(path);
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
  async function listSplits(): Promise<string[][]> {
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
        const { path, start, end } = split as FileSplit;
        const chunkSize = Math.ceil(2 ** 18 / length) * length;
        for (let offset = start; offset < end; offset += chunkSize) {
          const bytes = await readBytes(path, offset, Math.min(chunkSize, end - offset));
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
