import { brotliCompressSync, constants, gzipSync } from 'node:zlib';
import { loadBlockZstd } from '@firesteel/filesystem';
import type { Options } from '@firesteel/functions';
import { snappyCompressor } from 'hysnappy';
import { compressLz4 } from './lz4';

/** The result is in memory of its own. */
type Compress = (bytes: Uint8Array) => Uint8Array;

export interface PageCodec {
  readonly number: number;
  readonly compress: Compress;
}

interface CodecChoice {
  readonly number: number;
  /** The part of a file's name that Spark gives it. */
  readonly infix: string;
  load(): Compress | Promise<Compress>;
}

let snappy: Compress | undefined;

/** The default, 11, is a hundred times slower. */
const BROTLI = { params: { [constants.BROTLI_PARAM_QUALITY]: 4 } };
const NONE: CodecChoice = { number: 0, infix: '', load: () => (bytes) => bytes.slice() };

/** By Spark's names. */
const CODECS = {
  snappy: { number: 1, infix: '.snappy', load: () => (snappy ??= snappyCompressor()) },
  gzip: { number: 2, infix: '.gz', load: () => (bytes) => gzipSync(bytes) },
  zstd: { number: 6, infix: '.zstd', load: async () => (await loadBlockZstd()).compress },
  lz4_raw: { number: 7, infix: '.lz4raw', load: () => compressLz4 },
  brotli: { number: 4, infix: '.brotli', load: () => (bytes) => brotliCompressSync(bytes, BROTLI) },
  none: NONE,
  uncompressed: NONE,
} satisfies Record<string, CodecChoice>;

export function codecOption(options: Options): CodecChoice {
  return CODECS[
    options.choice('compression', Object.keys(CODECS) as (keyof typeof CODECS)[]) ?? 'snappy'
  ];
}
