import type { Transform } from 'node:stream';
import * as zlib from 'node:zlib';
import { SparkError } from '@firesteel/base';

export interface Compression {
  readonly name: string;
  readonly extension: string;
  compressor(): Transform;
  decompressor(): Transform;
}

const OUTPUT_CHUNK = { chunkSize: 256 * 1024 };

const COMPRESSIONS: readonly Compression[] = [
  {
    name: 'gzip',
    extension: '.gz',
    compressor: () => zlib.createGzip(OUTPUT_CHUNK),
    decompressor: () => zlib.createGunzip(OUTPUT_CHUNK),
  },
  {
    name: 'deflate',
    extension: '.deflate',
    compressor: () => zlib.createDeflate(OUTPUT_CHUNK),
    decompressor: () => zlib.createInflate(OUTPUT_CHUNK),
  },
];

/** Reading these as if they were plain would give nonsense, not an error. */
const UNREADABLE = /\.(bz2|lz4|snappy|zst|zstd|xz|zip)$/i;

function unavailable(subject: string): SparkError {
  const names = COMPRESSIONS.map(({ name }) => name).join(' and ');
  return new SparkError(
    'CODEC_NOT_AVAILABLE.WITH_AVAILABLE_CODECS_SUGGESTION',
    `${subject} is not supported. The available ones are ${names}.`,
  );
}

/** How a file is compressed, going by its name. */
export function compressionOf(path: string): Compression | undefined {
  if (UNREADABLE.test(path)) throw unavailable(`The compression of ${path}`);
  return COMPRESSIONS.find(({ extension }) => path.toLowerCase().endsWith(extension));
}

/** Takes a short name (`gzip`, `none`) or that of a Hadoop class (`....GzipCodec`). */
export function compressionNamed(name: string): Compression | undefined {
  const short = name.replace(/^.*\.(\w+)Codec$/, '$1').toLowerCase();
  if (short === 'none' || short === 'uncompressed') return undefined;
  const found = COMPRESSIONS.find(
    (known) => known.name === (short === 'default' ? 'deflate' : short),
  );
  if (!found) throw unavailable(`The compression '${name}'`);
  return found;
}
