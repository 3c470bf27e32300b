import { readFileSync } from 'node:fs';
import { internalError } from '@firesteel/base';
import type { Encoder } from './codec';

interface Libbzip2 {
  readonly memory: { readonly buffer: ArrayBuffer; grow(pages: number): number };
  emscripten_stack_init(): void;
  __wasm_call_ctors(): void;
  malloc(size: number): number;
  BZ2_bzBuffToBuffCompress(
    output: number,
    outputLength: number,
    input: number,
    inputLength: number,
    level: number,
    verbosity: number,
    workFactor: number,
  ): number;
}

declare const WebAssembly: {
  instantiate(code: Uint8Array, imports: object): Promise<{ instance: { exports: Libbzip2 } }>;
};

const LEVEL = 9;
/** Just fits one block at that level. */
const STREAM_SIZE = 899_000;
/** libbzip2 promises at most 1% and 600 bytes more than the input. */
const OUTPUT_SIZE = 1024 * 1024;
const PAGE_SIZE = 64 * 1024;

/** Uses the package's Wasm file alone, because its JavaScript sets a global `require`. */
async function instantiate(): Promise<Libbzip2> {
  const code = readFileSync(require.resolve('bzip2-wasm/bzip2-1.0.8/bzip2.wasm'));
  const fail = (): never => {
    throw internalError('The bzip2 compressor stopped.');
  };
  const env = {
    exit: fail,
    emscripten_memcpy_big(to: number, from: number, length: number): void {
      new Uint8Array(library.memory.buffer).copyWithin(to, from, from + length);
    },
    emscripten_resize_heap(size: number): boolean {
      library.memory.grow(Math.ceil((size - library.memory.buffer.byteLength) / PAGE_SIZE));
      return true;
    },
  };
  const wasi_snapshot_preview1 = { fd_close: fail, fd_write: fail, fd_seek: fail };
  const { instance } = await WebAssembly.instantiate(code, { env, wasi_snapshot_preview1 });
  const library = instance.exports;
  library.emscripten_stack_init();
  library.__wasm_call_ctors();
  return library;
}

type Compress = (bytes: Uint8Array) => Uint8Array;
let compressor: Promise<Compress> | undefined;

async function loadCompressor(): Promise<Compress> {
  const library = await instantiate();
  const [input, output, length] = [STREAM_SIZE, OUTPUT_SIZE, 4].map((size) => library.malloc(size));
  const heap = (): Buffer => Buffer.from(library.memory.buffer);
  return (bytes) => {
    heap().set(bytes, input);
    heap().writeUInt32LE(OUTPUT_SIZE, length);
    const code = library.BZ2_bzBuffToBuffCompress(output, length, input, bytes.length, LEVEL, 0, 0);
    if (code !== 0) throw internalError(`The bzip2 compressor gave code ${code}.`);
    return Buffer.from(heap().subarray(output, output + heap().readUInt32LE(length)));
  };
}

/** Writes one stream a block, as pbzip2 does: the library compresses only whole buffers. */
export async function bzip2Encoder(): Promise<Encoder> {
  const compress = await (compressor ??= loadCompressor());
  const pending = Buffer.allocUnsafe(STREAM_SIZE);
  let length = 0;
  return {
    encode(bytes) {
      const streams: Uint8Array[] = [];
      for (let start = 0; start < bytes.length;) {
        if (length === STREAM_SIZE) {
          streams.push(compress(pending));
          length = 0;
        }
        const piece = bytes.subarray(start, start + STREAM_SIZE - length);
        pending.set(piece, length);
        length += piece.length;
        start += piece.length;
      }
      return streams;
    },
    finish: () => [compress(pending.subarray(0, length))],
  };
}
