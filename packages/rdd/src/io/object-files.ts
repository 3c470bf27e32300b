import { SparkError } from '@firesteel/base';
import { portable } from '@firesteel/closure';
import {
  openFile,
  type FileRef,
  type ReadableFile,
  type StagedOutput,
} from '@firesteel/filesystem';
import type { Driver } from '../driver';
import type { Lineage } from '../lineage/lineage';
import { deferred, source } from '../lineage/primitives';
import { repartition } from '../operators/partitions';
import { blockWriter, decodeBlock } from '../task/codec';
import { flatten, fromAsync, mapCursor, PAUSE, type Cursor } from '../task/cursor';
import type { Operator } from '../task/program';
import type { InputFiles } from './input-files';
import { writePart } from './save';

/**
 * An object file is MAGIC, the format's version, and then blocks of serialized records, each after
 * its length. A length of 0 ends it, so that a file cut short is noticed. Numbers are 32-bit,
 * little-endian.
 */
const MAGIC = 'FIRESTEEL OBJECTS\n';
const VERSION = 1;

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(value);
  return bytes;
}

async function* encodeObjects(records: Cursor): AsyncGenerator<Uint8Array> {
  const ready: Uint8Array[] = [Buffer.from(MAGIC), uint32(VERSION)];
  const writer = blockWriter((block) => ready.push(uint32(block.length), block));
  while (await records.refill()) {
    for (let record = records.next(); record !== PAUSE; record = records.next()) {
      writer.write(record);
      if (ready.length > 0) yield Buffer.concat(ready.splice(0));
    }
  }
  writer.flush();
  yield Buffer.concat([...ready, uint32(0)]);
}

export const writeObjects = portable(
  'rdd.saveAsObjectFile',
  (output: StagedOutput): Operator =>
    ([input], context) =>
      writePart(context, output, '', encodeObjects(input)),
);

function unreadable(path: string, fault: string): SparkError {
  return new SparkError('FAILED_READ_FILE.NO_HINT', `Cannot read ${path}: ${fault}.`);
}

async function* blocksOf(file: ReadableFile, path: string): AsyncGenerator<Uint8Array> {
  let offset = MAGIC.length;
  async function read(length: number): Promise<Buffer> {
    const bytes = await file.read(offset, length);
    if (bytes.length < length) throw unreadable(path, 'it is cut short');
    offset += length;
    return bytes;
  }
  const readNumber = async (): Promise<number> => (await read(4)).readUInt32LE();

  if ((await file.read(0, MAGIC.length)).toString() !== MAGIC) {
    throw unreadable(path, 'it was not written by `saveAsObjectFile`');
  }
  const version = await readNumber();
  if (version !== VERSION) {
    const fault = `its format has version ${version}, and this Firesteel reads version ${VERSION}`;
    throw unreadable(path, fault);
  }
  for (let length = await readNumber(); length > 0; length = await readNumber()) {
    yield await read(length);
  }
}

/** The split is a `FileRef`. */
export const readObjects = portable('rdd.objectFile', (): Operator => (_inputs, context, split) => {
  const reference = split as FileRef;
  const blocks = fromAsync(context, async function* () {
    const file = await openFile(reference);
    context.onCompletion(() => file.close());
    yield* blocksOf(file, reference.path);
  });
  return flatten(
    context,
    mapCursor(blocks, (block) => decodeBlock(block)),
  );
});

export function objectFile(driver: Driver, input: InputFiles, least = 0): Lineage {
  const listFiles = async (): Promise<FileRef[]> =>
    (await input.list()).map(({ path, version, size }) => ({ path, version, bytes: size }));
  const files = source(driver, listFiles, { label: `read ${input}`, operator: readObjects() });
  return deferred(driver, { label: 'objectFile', parents: [files] }, ([{ partitionCount }]) =>
    partitionCount >= least ? files : repartition(files, least),
  );
}
