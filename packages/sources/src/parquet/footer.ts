/** Reads footers with hyparquet, and keeps what planning needs of them. */
import { SparkError } from '@firesteel/base';
import { openFile, type FileRef, type FileStatus, type ReadableFile } from '@firesteel/filesystem';
import type { ColumnStatistics } from '@firesteel/planner';
import type { ColumnMetaData, FileMetaData, ParquetParsers } from 'hyparquet';
import { unreadable } from '../files/errors';
import { FileMemo } from '../files/memo';
import type { Chunk, ColumnPiece } from './pieces';
import { leavesOf, nodeOf, type ParquetNode } from './schema';
import { sparkSchemaOf, type SparkType } from './spark-types';
import { chunkStatistics } from './statistics';

export interface RowGroup {
  readonly rows: number;
  readonly bytes: number;
  /** In the order of the file's columns. */
  readonly columns: readonly (ColumnPiece & { readonly statistics: ColumnStatistics })[];
}

export interface Footer extends FileRef {
  readonly columns: readonly ParquetNode[];
  readonly sparkSchema?: SparkType;
  readonly rowGroups: readonly RowGroup[];
  /** For each column, the size of the first row group's dictionary, if it has a whole one. */
  readonly dictionarySizes: readonly (number | undefined)[];
}

/** The footer's length, then `PAR1`. */
const TAIL_BYTES = 8;
const CACHED_FOOTERS = 2000;
/** Writers give up on a dictionary when it reaches about 1 MB, before compression. */
const SURELY_WHOLE_DICTIONARY = 128 * 1024;
const DICTIONARY_HEADER_BYTES = 64;
const ROWS_WORTH_ESTIMATES = 1000;

const unchanged = <T>(value: T): T => value;

/** Statistics are wanted as they are stored, not as Dates and strings. */
const RAW_STATISTICS: Partial<ParquetParsers> = {
  dateFromDays: unchanged,
  stringFromBytes: unchanged,
  timestampFromMilliseconds: unchanged,
  timestampFromMicroseconds: unchanged,
  timestampFromNanoseconds: unchanged,
};

async function readMetadata(file: ReadableFile, path: string): Promise<FileMetaData> {
  const tail = await file.read(Math.max(0, file.size - TAIL_BYTES), TAIL_BYTES);
  const magic = tail.toString('latin1', 4);
  if (magic !== 'PAR1' || tail.readUInt32LE() + TAIL_BYTES > file.size) {
    const fault =
      magic === 'PARE'
        ? 'is encrypted, which is not supported'
        : 'is not a Parquet file, or its end is missing';
    throw new SparkError('FAILED_READ_FILE.CANNOT_READ_FILE_FOOTER', `${path} ${fault}.`);
  }
  const length = tail.readUInt32LE() + TAIL_BYTES;
  const bytes = await file.read(file.size - length, length);
  const { parquetMetadata } = await import('hyparquet/src/metadata.js');
  return parquetMetadata(bytes, { parsers: RAW_STATISTICS, geoparquet: false });
}

function chunkOf(metadata: ColumnMetaData, fileSize: number): Chunk {
  const firstData = Number(metadata.data_page_offset);
  // Some writers put 0 here to say that there is no dictionary.
  const dictionary = Number(metadata.dictionary_page_offset ?? 0);
  const start =
    dictionary > 0 && (dictionary < firstData || firstData === 0) ? dictionary : firstData;
  const size = Number(metadata.total_compressed_size);
  if (!(start >= 0 && size >= 0 && start + size <= fileSize)) {
    throw new Error('a column lies outside the file');
  }
  const dataPages = metadata.encoding_stats?.filter((each) => each.page_type !== 'DICTIONARY_PAGE');
  const isDictionary =
    dataPages?.every(({ encoding }) => encoding.endsWith('_DICTIONARY')) ??
    (start < firstData && firstData - start < SURELY_WHOLE_DICTIONARY);
  const [rawSize, values] = [metadata.total_uncompressed_size, metadata.num_values].map(Number);
  return { start, size, rawSize, codec: metadata.codec, values, isDictionary };
}

/** Few writers count distinct values, but a dictionary page's header tells how many it has. */
async function dictionarySizes(
  file: ReadableFile,
  group?: RowGroup,
): Promise<(number | undefined)[]> {
  if (!group || group.rows < ROWS_WORTH_ESTIMATES) return [];
  const { deserializeTCompactProtocol } = await import('hyparquet/src/thrift.js');
  const sizes = group.columns.map(async ({ node, chunks: [chunk] }) => {
    if (node.role !== 'leaf' || !chunk.isDictionary) return undefined;
    const bytes = await file.read(chunk.start, DICTIONARY_HEADER_BYTES);
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    return deserializeTCompactProtocol({ view, offset: 0 }).field_7?.field_1 as number | undefined;
  });
  return Promise.all(sizes.map((size) => size.catch(() => undefined)));
}

async function loadFooter({ path, version }: FileRef): Promise<Footer> {
  const file = await openFile({ path, version });
  try {
    const metadata = await readMetadata(file, path);
    const { parquetSchema } = await import('hyparquet/src/metadata.js');
    const columns = parquetSchema(metadata).children.map(nodeOf);
    const rowGroups = metadata.row_groups.map((group): RowGroup => {
      const remaining = group.columns.map((chunk) => chunk.meta_data!);
      const bytes = remaining.reduce((sum, each) => sum + Number(each.total_compressed_size), 0);
      const pieces = columns.map((node) => {
        const own = remaining.splice(0, leavesOf(node).length);
        const chunks = own.map((each) => chunkOf(each, file.size));
        return { node, chunks, statistics: chunkStatistics(node, own[0]?.statistics) };
      });
      return { rows: Number(group.num_rows), bytes, columns: pieces };
    });
    const filled = rowGroups.filter(({ rows }) => rows > 0);
    return {
      path,
      version,
      columns,
      sparkSchema: sparkSchemaOf(metadata),
      rowGroups: filled,
      dictionarySizes: await dictionarySizes(file, filled[0]),
    };
  } catch (error) {
    throw unreadable(path, 'Parquet', error);
  } finally {
    await file.close();
  }
}

const footers = new FileMemo<Footer>(CACHED_FOOTERS);

export function readFooter(file: FileStatus): Promise<Footer> {
  return footers.get([file], null, () => loadFooter(file));
}
