import { didYouMean, SparkError, unsupported } from '@firesteel/base';
import { typeName, type Field } from '@firesteel/columnar';
import { ARROW } from '../arrow';
import { BINARY_FILE } from '../binary';
import { CSV } from '../csv';
import { JSON_FORMAT } from '../json';
import { PARQUET } from '../parquet';
import { TEXT } from '../text';
import type { FileFormat } from './format';

export const FILE_FORMATS: readonly FileFormat[] = [
  PARQUET,
  CSV,
  JSON_FORMAT,
  TEXT,
  ARROW,
  BINARY_FILE,
];

/** Spark has these. */
const NOT_SUPPORTED = ['orc', 'avro', 'xml', 'delta', 'hive', 'libsvm'];

export function formatNamed(name: string): FileFormat {
  const format = FILE_FORMATS.find((each) => each.name.toLowerCase() === name.toLowerCase());
  if (format) return format;
  const names = FILE_FORMATS.map((each) => each.name);
  if (NOT_SUPPORTED.includes(name.toLowerCase())) {
    throw unsupported(
      'DATA_SOURCE',
      `The ${name} format is not supported. The formats are ${names.join(', ')}.`,
    );
  }
  throw new SparkError(
    'DATA_SOURCE_NOT_FOUND',
    `There is no format \`${name}\`.${didYouMean(name, names)}`,
  );
}

/** The format that a file's name tells, before any ending for compression. */
export function formatOfPath(path: string): FileFormat | undefined {
  const extension = /\.(\w+)(\.(gz|gzip|deflate|bz2|bzip2|zst|zstd))?$/i
    .exec(path)?.[1]
    .toLowerCase();
  return FILE_FORMATS.find(({ extensions }) => extensions.includes(extension ?? ''));
}

export function checkFields(format: FileFormat, fields: readonly Field[]): void {
  const names = new Set<string>();
  for (const { name, type } of fields) {
    if (!format.supports(type)) {
      const reason = `Column \`${name}\` is ${typeName(type).toUpperCase()}, which ${format.name} files cannot hold. Cast it to another type.`;
      throw new SparkError('UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE', reason);
    }
    if (names.has(name.toLowerCase())) {
      throw new SparkError(
        'COLUMN_ALREADY_EXISTS',
        `Two columns are named \`${name}\`. Rename one.`,
      );
    }
    names.add(name.toLowerCase());
  }
}
