/** The two ways in which Arrow compresses a buffer. */
import { loadBlockZstd } from '@firesteel/filesystem';
import type * as Lz4 from 'lz4js';

export interface Codec {
  encode(bytes: Uint8Array): Uint8Array;
  /** `size` is what the file says that the result has. */
  decode(bytes: Uint8Array, size: number): Uint8Array;
}

/** By their numbers in the format. */
export const CODEC_NAMES = ['lz4', 'zstd'] as const;

/** The magic number, then: version 1, independent blocks of up to 4 MB, and that header's checksum. */
const FRAME_HEADER = Buffer.from([0x04, 0x22, 0x4d, 0x18, 0x60, 0x70, 0x73]);
const FLAGS = { dictionary: 0x01, contentSize: 0x08, blockChecksums: 0x10 };
const STORED = 0x80000000;
/**
 * lz4js lets a match run closer to a block's end than a decoder with no room to spare allows. With
 * blocks well under the size that the header declares, it has that room.
 */
const BLOCK_BYTES = 2 ** 20;
const HASH_ENTRIES = 2 ** 16;
/** No byte of LZ4 stands for more than this many. */
const MAX_RATIO = 255;

function sizeBytes(size: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(size);
  return bytes;
}

function encodeLz4(lz4: typeof Lz4, bytes: Uint8Array): Uint8Array {
  const parts: Uint8Array[] = [FRAME_HEADER];
  const hashes = new Uint32Array(HASH_ENTRIES);
  for (let start = 0; start < bytes.length; start += BLOCK_BYTES) {
    const block = bytes.subarray(start, start + BLOCK_BYTES);
    const target = new Uint8Array(lz4.compressBound(block.length));
    const size = lz4.compressBlock(block, target, 0, block.length, hashes.fill(0));
    if (size > 0 && size < block.length) parts.push(sizeBytes(size), target.subarray(0, size));
    else parts.push(sizeBytes(STORED + block.length), block);
  }
  return Buffer.concat([...parts, sizeBytes(0)]);
}

/** lz4js decodes the blocks. Its own reader of frames checks no size, so a bad one could hang it. */
function decodeLz4(lz4: typeof Lz4, bytes: Uint8Array, size: number): Uint8Array {
  const frame = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const flags = frame[4];
  const isFrame = frame.readUInt32LE(0) === FRAME_HEADER.readUInt32LE(0);
  if (!isFrame || flags & FLAGS.dictionary || size > MAX_RATIO * bytes.length) {
    throw new Error('a buffer is no LZ4 frame of its size');
  }
  const target = new Uint8Array(size);
  let [at, written] = [FRAME_HEADER.length + (flags & FLAGS.contentSize ? 8 : 0), 0];
  for (let word = frame.readUInt32LE(at); word !== 0; word = frame.readUInt32LE(at)) {
    const block = bytes.subarray(at + 4, at + 4 + (word % STORED));
    if (word >= STORED) target.set(block, written);
    written =
      word >= STORED
        ? written + block.length
        : lz4.decompressBlock(block, target, 0, block.length, written);
    at += 4 + (word % STORED) + (flags & FLAGS.blockChecksums ? 4 : 0);
  }
  if (written !== size) throw new Error('an LZ4 buffer has the wrong size');
  return target;
}

export async function loadCodec(name: (typeof CODEC_NAMES)[number]): Promise<Codec> {
  if (name === 'zstd') {
    const zstd = await loadBlockZstd();
    return { encode: zstd.compress, decode: zstd.decompress };
  }
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded on first use
  const lz4: typeof Lz4 = require('lz4js');
  return {
    encode: (bytes) => encodeLz4(lz4, bytes),
    decode: (bytes, size) => decodeLz4(lz4, bytes, size),
  };
}
