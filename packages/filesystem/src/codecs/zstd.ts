import { type Encoder, endsTooSoon, Lookahead } from './codec';
import { MAX_BLOCK_SIZE, MAX_PIECE_SIZE, ZstdFrames } from './zstd-frames';

/** Zstandard for values that fit in memory. Both throw a plain `Error` on bad input. */
export interface BlockZstd {
  compress(bytes: Uint8Array): Uint8Array;
  decompress(bytes: Uint8Array): Uint8Array;
}

interface NativeStream {
  compressChunk(output: number, capacity: number, input: number, length: number): number;
  compressEnd(output: number, capacity: number): number;
  decompressChunk(output: number, capacity: number, input: number, length: number): number;
  delete(): void;
}

interface Allocation {
  readonly ptr: number;
  readonly size: number;
}

/** The library's public class has one stream for all callers, and copies its results a byte at a time. */
interface Internals {
  readonly _zstdClass: {
    new (): NativeStream;
    compressBound(length: number): number;
    compress(
      output: number,
      capacity: number,
      input: number,
      length: number,
      level: number,
    ): number;
    isError(result: number): number;
    getErrorName(result: number): string;
  };
  readonly _mainModule: {
    malloc(size: number): Allocation;
    dataToHeap(bytes: Uint8Array): Allocation;
    heapView(allocation: Allocation): Uint8Array;
    free(allocation: Allocation): void;
  };
}

/** Room for a block that was held back, and a new one that does not shrink. */
const OUTPUT_SIZE = 4 * MAX_BLOCK_SIZE;
const LEVEL = 3;
const YIELD_SIZE = 1024 * 1024;
const ONE_BYTE_FRAME = Uint8Array.of(0x28, 0xb5, 0x2f, 0xfd, 0x20, 1, 9, 0, 0, 0);

async function loadLibrary(): Promise<Internals> {
  const { Zstd } = await import('@hpcc-js/wasm-zstd');
  return (await Zstd.load()) as unknown as Internals;
}

function copyResult(library: Internals, { ptr }: Allocation, size: number): Uint8Array {
  const { _zstdClass: zstd, _mainModule: memory } = library;
  if (zstd.isError(size)) throw new Error(zstd.getErrorName(size).toLowerCase());
  return memory.heapView({ ptr, size }).slice();
}

/** One compression or decompression, with state of its own. */
class ZstdStream implements Encoder {
  private readonly native: NativeStream;
  private readonly output: Allocation;
  private readonly frames = new ZstdFrames();

  constructor(private readonly library: Internals) {
    this.native = new library._zstdClass();
    this.output = library._mainModule.malloc(OUTPUT_SIZE);
  }

  encode(bytes: Uint8Array): Uint8Array[] {
    const blocks: Uint8Array[] = [];
    for (let start = 0; start < bytes.length; start += MAX_BLOCK_SIZE) {
      blocks.push(this.feed('compressChunk', bytes.subarray(start, start + MAX_BLOCK_SIZE)));
    }
    return blocks;
  }

  finish(): Uint8Array[] {
    return [this.result(this.native.compressEnd(this.output.ptr, OUTPUT_SIZE))];
  }

  /**
   * Decodes the next piece of `bytes`, and gives its length too. The library shows a fault only by
   * giving nothing, so a frame of known content is sent after each, to see that its checksum passed.
   */
  decodeNext(bytes: Buffer): [content: Uint8Array, consumed: number] {
    const { frames } = this;
    const length = frames.nextPiece(bytes);
    const content = this.feed('decompressChunk', bytes.subarray(0, length));
    if (frames.hasContent && content.length === 0) throw new Error('a block fails its checks');
    if (frames.isBetweenFrames && this.feed('decompressChunk', ONE_BYTE_FRAME).length !== 1) {
      throw new Error('a frame fails its checks');
    }
    return [content, length];
  }

  expectEnd(): void {
    if (!this.frames.isBetweenFrames) throw endsTooSoon();
  }

  release(): void {
    this.native.delete();
    this.library._mainModule.free(this.output);
  }

  private feed(method: 'compressChunk' | 'decompressChunk', bytes: Uint8Array): Uint8Array {
    const input = this.library._mainModule.dataToHeap(bytes);
    try {
      return this.result(this.native[method](this.output.ptr, OUTPUT_SIZE, input.ptr, input.size));
    } finally {
      this.library._mainModule.free(input);
    }
  }

  private result(size: number): Uint8Array {
    return copyResult(this.library, this.output, size);
  }
}

export async function zstdEncoder(): Promise<Encoder> {
  return new ZstdStream(await loadLibrary());
}

export async function* decodeZstd(content: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const stream = new ZstdStream(await loadLibrary());
  const input = new Lookahead(content);
  try {
    let blocks: Uint8Array[] = [];
    let size = 0;
    for (await input.fill(MAX_PIECE_SIZE); input.bytes.length > 0;) {
      const [block, length] = stream.decodeNext(input.bytes);
      input.skip(length);
      if (block.length > 0) blocks.push(block);
      size += block.length;
      if (size >= YIELD_SIZE) {
        yield Buffer.concat(blocks);
        [blocks, size] = [[], 0];
      }
      await input.fill(MAX_PIECE_SIZE);
    }
    stream.expectEnd();
    if (size > 0) yield Buffer.concat(blocks);
  } finally {
    stream.release();
    await input.close();
  }
}

function encodeWhole(library: Internals, bytes: Uint8Array): Uint8Array {
  const { _zstdClass: zstd, _mainModule: memory } = library;
  const [input, output] = [
    memory.dataToHeap(bytes),
    memory.malloc(zstd.compressBound(bytes.length)),
  ];
  try {
    const size = zstd.compress(output.ptr, output.size, input.ptr, input.size, LEVEL);
    return copyResult(library, output, size);
  } finally {
    memory.free(output);
    memory.free(input);
  }
}

function decodeWhole(library: Internals, bytes: Uint8Array): Uint8Array {
  const stream = new ZstdStream(library);
  const blocks: Uint8Array[] = [];
  try {
    for (let rest = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length); rest.length > 0;) {
      const [block, length] = stream.decodeNext(rest);
      blocks.push(block);
      rest = rest.subarray(length);
    }
  } finally {
    stream.release();
  }
  stream.expectEnd();
  // Not `Buffer.concat`, whose small results lie anywhere in a pool: callers lay typed arrays over this.
  const whole = new Uint8Array(blocks.reduce((size, block) => size + block.length, 0));
  let offset = 0;
  for (const block of blocks) {
    whole.set(block, offset);
    offset += block.length;
  }
  return whole;
}

export async function loadBlockZstd(): Promise<BlockZstd> {
  const library = await loadLibrary();
  return {
    compress: (bytes) => encodeWhole(library, bytes),
    decompress: (bytes) => decodeWhole(library, bytes),
  };
}
