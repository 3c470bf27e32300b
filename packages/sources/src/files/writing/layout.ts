/** Checks a write's columns and options, and works out what goes where. */
import { didYouMean, SparkError } from '@firesteel/base';
import { childTypes, typeName, type Field } from '@firesteel/columnar';
import { invalidOption, type Environment, type Options } from '@firesteel/functions';
import type { FileEncoder } from '../format';
import { checkFields, formatNamed } from '../formats';
import { indexOfName } from '../names';
import { optionsFor } from '../source';
import type { WriteRequest } from './request';

export interface Layout {
  readonly fields: readonly Field[];
  /** The indexes of the columns that go into folders' names, and of those that go into files. */
  readonly keys: readonly number[];
  readonly stored: readonly number[];
  readonly rowsPerFile: number;
  readonly encoder: FileEncoder;
  readonly environment: Environment;
}

export function writeOptionsOf({ format, options }: WriteRequest): Options {
  return optionsFor(formatNamed(format), options);
}

function keyIndex(fields: readonly Field[], name: string): number {
  const index = indexOfName(fields, name);
  if (index < 0) {
    const advice = didYouMean(
      name,
      fields.map((field) => field.name),
    );
    const reason = `There is no column \`${name}\` to partition by.${advice}`;
    throw new SparkError('UNRESOLVED_COLUMN.WITH_SUGGESTION', reason);
  }
  const { type } = fields[index];
  if (childTypes(type).length === 0 && type.kind !== 'struct') return index;
  throw new SparkError(
    'INVALID_PARTITION_COLUMN_DATA_TYPE',
    `Column \`${name}\` is ${typeName(type).toUpperCase()}, which cannot name a folder.`,
  );
}

function keysOf({ fields, partitionBy }: WriteRequest): number[] {
  const keys = partitionBy.map((column) => keyIndex(fields, column));
  const repeated = partitionBy.find((name, i) => {
    const namesakes = fields.filter((field) => field.name.toLowerCase() === name.toLowerCase());
    return keys.indexOf(keys[i]) < i || namesakes.length > 1;
  });
  if (repeated === undefined) return keys;
  const reason = `\`${repeated}\` comes twice among the columns, or among those to partition by.`;
  throw new SparkError('COLUMN_ALREADY_EXISTS', reason);
}

function rowsPerFileOf(options: Options): number {
  const text = options.text('maxRecordsPerFile') ?? '0';
  if (!/^\s*-?\d+\s*$/.test(text)) throw invalidOption('maxRecordsPerFile', text, 'a whole number');
  return Number(text) > 0 ? Number(text) : Infinity;
}

export function layoutOf(request: WriteRequest, environment: Environment): Layout {
  const { fields } = request;
  const [format, options] = [formatNamed(request.format), writeOptionsOf(request)];
  if (fields.length === 0) {
    throw new SparkError(
      'EMPTY_SCHEMA_NOT_SUPPORTED_FOR_DATASOURCE',
      'There is no column to write.',
    );
  }
  const keys = keysOf(request);
  const stored = [...fields.keys()].filter((index) => !keys.includes(index));
  if (stored.length === 0) {
    const reason = 'At least one column must be left to go into the files.';
    throw new SparkError('ALL_PARTITION_COLUMNS_NOT_ALLOWED', reason);
  }
  const inFiles = stored.map((index) => fields[index]);
  checkFields(format, inFiles);
  const encoder = format.encoder({ fields: inFiles, options, environment });
  return { fields, keys, stored, rowsPerFile: rowsPerFileOf(options), encoder, environment };
}
