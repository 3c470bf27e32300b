/**
 * parquet-wasm reads whole files from memory. To have it read one column of one row group, this
 * wraps those bytes in a footer of their own. The footer has no annotations, so values come back as
 * they are stored: a DECIMAL in an INT64 is not widened to 128 bits only to be narrowed again.
 */
import type { CompressionCodec, ParquetType } from 'hyparquet';
import type { ColumnPiece } from './pieces';
import { leavesOf, type ParquetLeaf, type ParquetNode } from './schema';
import { encodeStruct, type ThriftValue } from './thrift';

// In the order of their numbers in the format.
const TYPES: readonly ParquetType[] = [
  'BOOLEAN',
  'INT32',
  'INT64',
  'INT96',
  'FLOAT',
  'DOUBLE',
  'BYTE_ARRAY',
  'FIXED_LEN_BYTE_ARRAY',
];
const REPETITIONS = ['REQUIRED', 'OPTIONAL', 'REPEATED'];
const CODECS: readonly CompressionCodec[] = [
  'UNCOMPRESSED',
  'SNAPPY',
  'GZIP',
  'LZO',
  'BROTLI',
  'LZ4',
  'ZSTD',
  'LZ4_RAW',
];

const MAGIC = Buffer.from('PAR1');
export const INT96_BYTES = 12;
const COLUMN_NAME = 'c';

/** Arrow's IPC message for the schema `c: dictionary<int32, binary>`, which asks for codes. */
const DICTIONARY_SCHEMA =
  '/////5gAAAAQAAAAAAAKABAADgAHAAgACgAAAAAAAAEIAAAAAAAEALD///8EAAAAAQAAABQAAAAQABwACAAPABcAGAAEABAA' +
  'EAAAADQAAAAUAAAAAAAAARQAAAAAAAAEFAAAAAEAAABjAAAAAAAAAAQABAAEAAAACAAIAAAABAAIAAAADAAAAAgADAAIAAcA' +
  'CAAAAAAAAAEgAAAAAAAAAA==';

/** An INT96 is read as bytes, since nanoseconds in 64 bits reach only from 1677 to 2262. */
function typeNumber({ physical }: ParquetLeaf): ThriftValue {
  return { i32: TYPES.indexOf(physical === 'INT96' ? 'FIXED_LEN_BYTE_ARRAY' : physical) };
}

function schemaElements(node: ParquetNode, name: string): ThriftValue[] {
  const common = { 3: { i32: REPETITIONS.indexOf(node.repetition) }, 4: name };
  if (node.role === 'leaf') {
    const width = node.physical === 'INT96' ? INT96_BYTES : (node.width ?? 0);
    return [{ struct: { 1: typeNumber(node), 2: { i32: width }, ...common } }];
  }
  const below = node.children.flatMap((child, i) => schemaElements(child, `${COLUMN_NAME}${i}`));
  return [{ struct: { ...common, 5: { i32: node.children.length } } }, ...below];
}

function columnChunks({ node, chunks }: ColumnPiece): ThriftValue[] {
  let start = MAGIC.length;
  return leavesOf(node).map((leaf, i) => {
    const { codec, values, size } = chunks[i];
    const offset = { i64: start };
    start += size;
    const metadata = {
      1: typeNumber(leaf),
      2: [{ i32: 0 }],
      3: [COLUMN_NAME],
      4: { i32: CODECS.indexOf(codec) },
      5: { i64: values },
      6: { i64: size },
      7: { i64: size },
      9: offset,
    };
    return { struct: { 2: offset, 3: { struct: metadata } } };
  });
}

/** Whether a column's strings are asked for as codes. Only a flat column's can be. */
function isReadAsCodes({ node, chunks }: ColumnPiece): boolean {
  const isBytes = node.role === 'leaf' && node.physical === 'BYTE_ARRAY';
  const isFlatText = isBytes && node.repetition !== 'REPEATED' && node.type.kind !== 'decimal';
  return isFlatText && chunks[0].isDictionary;
}

/** A whole Parquet file that holds one column, given the bytes of its chunks. */
export function excerpt(column: ColumnPiece, rows: number, chunks: readonly Uint8Array[]): Buffer {
  const root = { struct: { 4: 'root', 5: { i32: 1 } } };
  const rowGroup = { 1: columnChunks(column), 2: { i64: 0 }, 3: { i64: rows } };
  const hint = { struct: { 1: 'ARROW:schema', 2: DICTIONARY_SCHEMA } };
  const footer = encodeStruct({
    1: { i32: 1 },
    2: [root, ...schemaElements(column.node, COLUMN_NAME)],
    3: { i64: rows },
    4: [{ struct: rowGroup }],
    5: isReadAsCodes(column) ? [hint] : undefined,
  });
  const footerLength = Buffer.alloc(4);
  footerLength.writeUInt32LE(footer.length);
  return Buffer.concat([MAGIC, ...chunks, footer, footerLength, MAGIC]);
}
