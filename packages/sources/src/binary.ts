/** Any files, as a row each. */
import { SparkError, unsupported } from '@firesteel/base';
import * as sql from '@firesteel/columnar';
import type { Batch, Field, Value } from '@firesteel/columnar';
import { openFile, qualifiedPath, type FileStatus } from '@firesteel/filesystem';
import { mayHold } from './files/bounds';
import type { FileFormat } from './files/format';
import { indexOfName } from './files/names';

const FIELDS = [
  sql.field('path', sql.STRING),
  sql.field('modificationTime', sql.TIMESTAMP),
  sql.field('length', sql.BIGINT),
  sql.field('content', sql.BINARY),
];
const CONTENT = 3;
/** A vector's offsets are 32-bit. */
const LARGEST_FILE = 2 ** 31 - 1;

interface BinaryPiece {
  readonly file: FileStatus;
  /** Indexes into `FIELDS`. */
  readonly wanted: readonly number[];
}

/** The values that a listing tells, which are all but the content. */
function attributesOf({ path, modified, size }: FileStatus): Value[] {
  return [qualifiedPath(path), Math.floor(modified) * 1000, size];
}

function placeOf({ name, type }: Field): number {
  const place = indexOfName(FIELDS, name);
  if (place >= 0 && sql.sameType(type, FIELDS[place].type)) return place;
  const known = FIELDS.map((each) => `${each.name} ${sql.typeName(each.type).toUpperCase()}`);
  const reason = `Binary files have no such column as \`${name}\`. They have ${known.join(', ')}.`;
  throw new SparkError('UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE', reason);
}

async function contentOf(status: FileStatus): Promise<sql.Vector> {
  if (status.size > LARGEST_FILE) {
    const reason = `${status.path} is over 2 GB, which is too large for one value. Leave it out with a filter on \`length\`.`;
    throw new SparkError('FAILED_READ_FILE.NO_HINT', reason);
  }
  const file = await openFile(status);
  const { buffer, byteOffset, length } = await file.read(0, file.size).finally(() => file.close());
  const bytes = new Uint8Array(buffer, byteOffset, length);
  const entries = { bytes, offsets: Int32Array.of(0, length) };
  return { layout: 'binary', length: 1, nulls: null, entries, codes: null };
}

async function* readFile({ file, wanted }: BinaryPiece): AsyncGenerator<Batch> {
  const vectors = attributesOf(file).map((value, i) => sql.vectorOf(FIELDS[i].type, [value]));
  if (wanted.includes(CONTENT)) vectors.push(await contentOf(file));
  yield { length: 1, columns: wanted.map((place) => vectors[place]) };
}

export const BINARY_FILE: FileFormat<BinaryPiece> = {
  name: 'binaryFile',
  extensions: [],
  options: [],
  keepsEmptyFiles: true,
  supports: () => true,
  async open({ files, schema = FIELDS }) {
    const places = schema.map(placeOf);
    return {
      fields: schema,
      statistics: { rows: files.length },
      pieces(index, { fields, bounds }) {
        const file = files[index];
        const attributes = attributesOf(file);
        const isNeeded = bounds.every((bound) => {
          const value = attributes[places[bound.field]];
          return mayHold(schema[bound.field].type, value, value, bound);
        });
        const wanted = fields.map((field) => places[field]);
        const bytes = wanted.includes(CONTENT) ? file.size : 0;
        return isNeeded ? [{ bytes, data: { file, wanted } }] : [];
      },
    };
  },
  read: readFile,
  encoder() {
    throw unsupported(
      'DATA_SOURCE',
      'Binary files can be read, but not written. Write Parquet, or use `foreach`.',
    );
  },
};
