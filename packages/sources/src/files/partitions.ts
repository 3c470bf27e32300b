/** Columns that are kept in the names of folders, such as `year=2024/`. */
import { SparkError } from '@firesteel/base';
import * as sql from '@firesteel/columnar';
import type { DataType, Field, Value } from '@firesteel/columnar';
import { decodeRecord, type ListedFile } from '@firesteel/filesystem';
import { castValue, type Environment } from '@firesteel/functions';
import { indexOfName } from './names';

/** Stands for both null and the empty string, as in Hive. */
const NO_VALUE = '__HIVE_DEFAULT_PARTITION__';

/** In the order of preference. A leading zero marks a code, which a number would lose. */
const INFERRED: readonly [DataType, RegExp][] = [
  [sql.INT, /^-?(0|[1-9]\d*)$/],
  [sql.BIGINT, /^-?(0|[1-9]\d*)$/],
  [sql.decimalType(sql.MAX_PRECISION, 0), /^-?(0|[1-9]\d*)$/],
  [sql.DOUBLE, /^-?(0|[1-9]\d{0,14})(\.\d+(E-?\d+)?)?$/],
  [sql.DATE, /^\d{4}-\d\d-\d\d$/],
  [sql.TIMESTAMP, /^\d{4}-\d\d-\d\d( \d\d:\d\d:\d\d(\.\d+)?)?$/],
];

export interface Partitioning {
  readonly fields: readonly Field[];
  /** For each file, a value for each field. */
  readonly values: readonly (readonly Value[])[];
}

function escape(text: string): string {
  // eslint-disable-next-line no-control-regex
  return text.replace(/[\x00-\x1f\x7f"#%'*/:=?\\{[\]^]/g, (character) => {
    return `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;
  });
}

/** Spark escapes only ASCII. DuckDB and pyarrow also escape the bytes of other characters. */
function unescape(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (escapes) =>
    decodeRecord(Buffer.from(escapes.replaceAll('%', ''), 'hex')),
  );
}

export function partitionFolder(name: string, text: string | null): string {
  // A folder whose name starts with a dot would be hidden.
  return `${escape(name).replace(/^\./, '%2E')}=${text ? escape(text) : NO_VALUE}`;
}

/** The `key=value` folders in a path that is relative to a table's folder. */
export function partitionValuesOf(path: string): [key: string, text: string | null][] {
  return Array.from(path.matchAll(/([^/=]+)=([^/]*)\//g), ([, key, value]) => [
    unescape(key),
    value === NO_VALUE ? null : unescape(value),
  ]);
}

function convert(text: string | null, type: DataType, environment: Environment): Value | undefined {
  try {
    return text === null ? null : castValue(text, sql.STRING, type, environment);
  } catch {
    return undefined;
  }
}

function inferType(texts: readonly (string | null)[], environment: Environment): DataType {
  const known = [...new Set(texts)].filter((text) => text !== null);
  const found = INFERRED.find(([type, pattern]) => {
    return known.every(
      (text) => pattern.test(text) && convert(text, type, environment) !== undefined,
    );
  });
  return known.length > 0 && found ? found[0] : sql.STRING;
}

/** The partition columns of some files. Those that `schema` names take its types. */
export function partitioningOf(
  files: readonly ListedFile[],
  schema: readonly Field[],
  environment: Environment,
): Partitioning {
  const folders = files.map(({ path, root }) => partitionValuesOf(path.slice(root.length)));
  const keysOf = (index: number): string =>
    folders[index].map(([key]) => key.toLowerCase()).join('/');
  const stray = files.findIndex((_, i) => keysOf(i) !== keysOf(0));
  if (stray >= 0) {
    throw new SparkError(
      'CONFLICTING_PARTITION_COLUMN_NAMES',
      `${files[0].path} and ${files[stray].path} are not under the same key=value folders. Read them apart.`,
    );
  }
  const fields = (folders[0] ?? []).map(([name], i) => {
    const declared = schema[indexOfName(schema, name)];
    return (
      declared ??
      sql.field(
        name,
        inferType(
          folders.map((each) => each[i][1]),
          environment,
        ),
      )
    );
  });
  const values = folders.map((each, file) => {
    return each.map(([name, text], i) => {
      const value = convert(text, fields[i].type, environment);
      if (value !== undefined) return value;
      const type = sql.typeName(fields[i].type).toUpperCase();
      const reason = `${files[file].path} is in a folder where \`${name}\` is '${text}', which is not a valid ${type}.`;
      throw new SparkError('INVALID_PARTITION_VALUE', reason);
    });
  });
  return { fields, values };
}
