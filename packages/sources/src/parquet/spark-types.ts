/** Spark stores intervals as bare integers, and says what they are only in a schema of its own. */
import type { DataType } from '@firesteel/columnar';
import type { FileMetaData } from 'hyparquet';

const SCHEMA_KEY = 'org.apache.spark.sql.parquet.row.metadata';
const YEAR_MONTH = /^interval (year|month)(?: to (month))?$/;
const DAY_TIME = /^interval (day|hour|minute|second)(?: to (hour|minute|second))?$/;

/** A type as Spark writes it in JSON. */
export type SparkType =
  | string
  | {
      readonly fields?: readonly { readonly type?: SparkType }[];
      readonly elementType?: SparkType;
      readonly keyType?: SparkType;
      readonly valueType?: SparkType;
    };

/** Only if it has an interval, and is sound. */
export function sparkSchemaOf(metadata: FileMetaData): SparkType | undefined {
  const text = metadata.key_value_metadata?.find(({ key }) => key === SCHEMA_KEY)?.value;
  try {
    return text?.includes('"interval ') ? JSON.parse(text) : undefined;
  } catch {
    return undefined;
  }
}

/** The stored type, with the intervals that Spark says it has. */
export function withIntervals(stored: DataType, noted: SparkType | undefined): DataType {
  if (!noted) return stored;
  if (typeof noted === 'string') {
    const isMonths = stored.kind === 'int';
    const [, from, to = from] = (isMonths ? YEAR_MONTH : DAY_TIME).exec(noted) ?? [];
    if (!from || !(isMonths || stored.kind === 'bigint')) return stored;
    return { kind: isMonths ? 'yearMonth' : 'dayTime', from, to } as DataType;
  }
  switch (stored.kind) {
    case 'array':
      return { ...stored, element: withIntervals(stored.element, noted.elementType) };
    case 'map': {
      const key = withIntervals(stored.key, noted.keyType);
      return { ...stored, key, value: withIntervals(stored.value, noted.valueType) };
    }
    case 'struct': {
      const fields = stored.fields.map((field, i) => {
        return { ...field, type: withIntervals(field.type, noted.fields?.[i]?.type) };
      });
      return { ...stored, fields };
    }
    default:
      return stored;
  }
}
