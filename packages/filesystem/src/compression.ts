import { pipeline, Transform, type TransformCallback } from 'node:stream';
import * as zlib from 'node:zlib';
import { SparkError } from '@firesteel/base';
import { decodeBzip2 } from './codecs/bzip2-decoder';
import { bzip2Encoder } from './codecs/bzip2-encoder';
import type { Encoder } from './codecs/codec';
import { decodeZstd, zstdEncoder } from './codecs/zstd';

export interface Compression {
  readonly name: string;
  /** How the names of the files that we write end. */
  readonly extension: string;
  /** How the names of such files may end. */
  readonly suffix: RegExp;
  compressor(): Transform;
  /** Reads every member or frame. Throws a plain `Error` if the bytes are damaged or cut short. */
  decompress(content: AsyncIterable<Buffer>): AsyncIterable<Buffer>;
}

const OUTPUT_CHUNK = { chunkSize: 256 * 1024 };

function encodingStream(loading: Promise<Encoder>): Transform {
  // A failure to load is reported by the first write.
  loading.catch(() => {});
  const step = (run: (encoder: Encoder) => Uint8Array[], done: TransformCallback): void => {
    loading.then(run).then((blocks) => done(null, Buffer.concat(blocks)), done);
  };
  return new Transform({
    transform: (bytes: Buffer, _, done) => step((encoder) => encoder.encode(bytes), done),
    flush: (done) => step((encoder) => encoder.finish(), done),
    destroy(error, done) {
      loading.then((encoder) => encoder.release?.()).then(() => done(error), done);
    },
  });
}

const COMPRESSIONS: readonly Compression[] = [
  {
    name: 'gzip',
    extension: '.gz',
    suffix: /\.(gz|gzip)$/i,
    compressor: () => zlib.createGzip(OUTPUT_CHUNK),
    decompress: (content) => pipeline(content, zlib.createGunzip(OUTPUT_CHUNK), () => {}),
  },
  {
    name: 'zstd',
    extension: '.zst',
    suffix: /\.(zst|zstd)$/i,
    compressor: () => encodingStream(zstdEncoder()),
    decompress: decodeZstd,
  },
  {
    name: 'bzip2',
    extension: '.bz2',
    suffix: /\.(bz2|bzip2)$/i,
    compressor: () => encodingStream(bzip2Encoder()),
    decompress: decodeBzip2,
  },
  {
    name: 'deflate',
    extension: '.deflate',
    suffix: /\.deflate$/i,
    compressor: () => zlib.createDeflate(OUTPUT_CHUNK),
    decompress: (content) => pipeline(content, zlib.createInflate(OUTPUT_CHUNK), () => {}),
  },
];

/** Reading these as if they were plain would give nonsense, not an error. */
const UNREADABLE = /\.(lz4|snappy|xz|zip|7z)$/i;

function unavailable(subject: string): SparkError {
  const names = COMPRESSIONS.map(({ name }) => name).join(', ');
  return new SparkError(
    'CODEC_NOT_AVAILABLE.WITH_AVAILABLE_CODECS_SUGGESTION',
    `${subject} is not supported. The available ones are ${names}.`,
  );
}

/** How a file is compressed, going by its name. */
export function compressionOf(path: string): Compression | undefined {
  if (UNREADABLE.test(path)) throw unavailable(`The compression of ${path}`);
  return COMPRESSIONS.find(({ suffix }) => suffix.test(path));
}

const ALIASES = new Map([
  ['default', 'deflate'],
  ['zstandard', 'zstd'],
]);

/** Takes a short name (`gzip`, `none`) or that of a Hadoop class (`....GzipCodec`). */
export function compressionNamed(name: string): Compression | undefined {
  const short = name.replace(/^.*\.(\w+)Codec$/, '$1').toLowerCase();
  if (short === 'none' || short === 'uncompressed') return undefined;
  const found = COMPRESSIONS.find((known) => known.name === (ALIASES.get(short) ?? short));
  if (!found) throw unavailable(`The compression '${name}'`);
  return found;
}

export { type BlockZstd, loadBlockZstd } from './codecs/zstd';
