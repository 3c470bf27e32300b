/** The files that describe the warehouse. docs/sql.md documents them: change both together. */
import { SparkError } from '@firesteel/base';
import { typeName, type DataType } from '@firesteel/columnar';
import { quoted } from './names';

/** Raise it when a change would make an older Firesteel misread a file. */
const VERSION = 1;

export interface DatabaseMetadata {
  readonly kind: 'database';
  readonly comment?: string;
}

export interface ColumnMetadata {
  readonly name: string;
  /** As SQL writes it. */
  readonly type: string;
  readonly nullable: boolean;
  readonly comment?: string;
  readonly default?: string;
}

export interface TableMetadata {
  readonly kind: 'table';
  readonly format: string;
  /** Those in `partitionBy` come last. */
  readonly columns: readonly ColumnMetadata[];
  readonly partitionBy: readonly string[];
  readonly options: Readonly<Record<string, string>>;
  readonly properties: Readonly<Record<string, string>>;
  /** Only an external table has one. Others' files move with the warehouse. */
  readonly location?: string;
  /** It has no files: its rows are in the data source that `format` names. */
  readonly isInStore?: boolean;
  readonly comment?: string;
}

export interface ViewMetadata {
  readonly kind: 'view';
  readonly text: string;
  readonly currentDatabase: string;
  readonly columns: readonly string[];
  /** What the query called them, which finds them again if a `*` has since come to mean more. */
  readonly queryColumns: readonly string[];
  readonly comment?: string;
}

export type Metadata = DatabaseMetadata | TableMetadata | ViewMetadata;

export function encodeMetadata(metadata: Metadata): string {
  return `${JSON.stringify({ version: VERSION, ...metadata }, undefined, 2)}\n`;
}

type Check = (value: unknown) => boolean;

const text: Check = (value) => typeof value === 'string';
const flag: Check = (value) => typeof value === 'boolean';
const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
const textByKey: Check = (value) => isObject(value) && Object.values(value).every(text);
const optionalText: Check = (value) => value === undefined || text(value);

function listOf(check: Check): Check {
  return (value) => Array.isArray(value) && value.every(check);
}

function objectOf(shape: Record<string, Check>): Check {
  return (value) => isObject(value) && Object.keys(shape).every((key) => shape[key](value[key]));
}

function fitsItsKind(value: Record<string, unknown>): boolean {
  const comment = optionalText;
  const names = listOf(text);
  if (value.kind === 'database') return objectOf({ comment })(value);
  if (value.kind === 'view') {
    return objectOf({ text, currentDatabase: text, columns: names, queryColumns: names, comment })(
      value,
    );
  }
  const column = { name: text, type: text, nullable: flag, comment, default: optionalText };
  const table = objectOf({
    format: text,
    columns: listOf(objectOf(column)),
    partitionBy: names,
    options: textByKey,
    properties: textByKey,
    location: optionalText,
    comment,
  });
  return value.kind === 'table' && table(value);
}

export function decodeMetadata(content: string, path: string): Metadata {
  let value: unknown;
  try {
    value = JSON.parse(content.replace(/^\ufeff/, ''));
  } catch (cause) {
    throw damagedMetadata(path, cause);
  }
  if (isObject(value) && typeof value.version === 'number' && value.version > VERSION) {
    throw new SparkError(
      'UNSUPPORTED_TABLE_METADATA_VERSION',
      `${path} is of version ${value.version}, and this Firesteel reads up to ${VERSION}. Upgrade it.`,
    );
  }
  if (!isObject(value) || value.version !== VERSION || !fitsItsKind(value)) {
    throw damagedMetadata(path);
  }
  return value as unknown as Metadata;
}

export function damagedMetadata(path: string, cause?: unknown): SparkError {
  const reason = `${path} is damaged. Restore the file, or drop what it describes.`;
  return new SparkError('CORRUPTED_TABLE_METADATA', reason, { cause });
}

/** The `n` of `CHAR(n)` or `VARCHAR(n)`. */
export function maxLengthOf(type: string): number | undefined {
  const digits = /^(?:VAR)?CHAR\((\d+)\)$/.exec(type)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

/** Text that parses back to the type, whatever its fields are named. */
export function typeSql(type: DataType): string {
  switch (type.kind) {
    case 'array':
      return `ARRAY<${typeSql(type.element)}>`;
    case 'map':
      return `MAP<${typeSql(type.key)}, ${typeSql(type.value)}>`;
    case 'struct': {
      const fields = type.fields.map((field) => `${quoted(field.name)}: ${typeSql(field.type)}`);
      return `STRUCT<${fields.join(', ')}>`;
    }
    default:
      return typeName(type).toUpperCase();
  }
}
