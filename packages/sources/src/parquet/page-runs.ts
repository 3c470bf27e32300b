/** Cuts the chunk of a flat column into runs of pages, each of which decodes as a chunk of its own. */
import type { ReadableFile } from '@firesteel/filesystem';
import { deserializeTCompactProtocol } from 'hyparquet/src/thrift.js';
import type { Chunk } from './pieces';

const READ_BYTES = 2 ** 20;
/** Statistics can make a header long, though none is known to come near this. */
const HEADER_BYTES = 64 * 1024;
/** A decoded row takes about this much, however small it is in a page. */
export const DECODED_ROW_BYTES = 8;

interface StoredPage {
  /** With its header. */
  readonly bytes: Buffer;
  readonly isDictionary: boolean;
  readonly rows: number;
  readonly rawSize: number;
}

export interface PageRun {
  /** The dictionary, if there is one, and then some pages of data. */
  readonly bytes: Buffer;
  readonly rows: number;
}

async function* storedPages(
  file: ReadableFile,
  { start, size }: Chunk,
): AsyncGenerator<StoredPage> {
  const end = start + size;
  let [held, offset]: [Buffer, number] = [Buffer.alloc(0), start];
  async function hold(length: number): Promise<void> {
    if (held.length >= length || offset === end) return;
    const wanted = Math.min(end - offset, Math.max(READ_BYTES, length - held.length));
    held = Buffer.concat([held, await file.read(offset, wanted)]);
    offset += wanted;
  }
  for (await hold(HEADER_BYTES); held.length > 0; await hold(HEADER_BYTES)) {
    const reader = { view: new DataView(held.buffer, held.byteOffset, held.length), offset: 0 };
    const header = deserializeTCompactProtocol(reader);
    const length = reader.offset + header.field_3;
    await hold(length);
    if (!(length >= reader.offset && length <= held.length)) throw new Error('a page is cut short');
    yield {
      bytes: held.subarray(0, length),
      isDictionary: header.field_7 !== undefined,
      rows: (header.field_5 ?? header.field_8)?.field_1 ?? 0,
      rawSize: header.field_2,
    };
    held = held.subarray(length);
  }
}

/** Each run takes about `runBytes` once it is decoded, or is one page. */
export async function* pageRuns(
  file: ReadableFile,
  chunk: Chunk,
  runBytes: number,
): AsyncGenerator<PageRun> {
  const dictionary: Buffer[] = [];
  const pages: Buffer[] = [];
  let [rows, size] = [0, 0];
  for await (const page of storedPages(file, chunk)) {
    (page.isDictionary ? dictionary : pages).push(page.bytes);
    if (page.isDictionary) continue;
    rows += page.rows;
    size += page.rawSize + DECODED_ROW_BYTES * page.rows;
    if (size < runBytes || rows === 0) continue;
    yield { bytes: Buffer.concat([...dictionary, ...pages.splice(0)]), rows };
    [rows, size] = [0, 0];
  }
  if (rows > 0) yield { bytes: Buffer.concat([...dictionary, ...pages]), rows };
}
