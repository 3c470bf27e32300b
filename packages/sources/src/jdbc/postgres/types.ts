import {
  arrayType,
  BIGINT,
  BINARY,
  BOOLEAN,
  DATE,
  DOUBLE,
  FLOAT,
  INT,
  SMALLINT,
  STRING,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  type DataType,
  type Field,
} from '@firesteel/columnar';
import { ANY_DECIMAL, nearestDecimal } from '../../connectors/decimals';
import { doubleQuoted, type SqlColumn } from '../dialect';

/** The types that travel in binary: ours, and PostgreSQL's name and id. All others travel as text. */
const BINARY_TYPES: [DataType, name: string, oid: number][] = [
  [BOOLEAN, 'boolean', 16],
  [BINARY, 'bytea', 17],
  [BIGINT, 'bigint', 20],
  [SMALLINT, 'smallint', 21],
  [INT, 'integer', 23],
  [STRING, 'text', 25],
  [FLOAT, 'real', 700],
  [DOUBLE, 'double precision', 701],
  [DATE, 'date', 1082],
  [TIMESTAMP_NTZ, 'timestamp', 1114],
  [TIMESTAMP, 'timestamptz', 1184],
  [ANY_DECIMAL, 'numeric', 1700],
];

/** `text`, `char(n)`, `varchar(n)` and `uuid`. */
const COMPARABLE_TEXT = [25, 1042, 1043, 2950];

/** PostgreSQL counts from the start of 2000. */
export const EPOCH_DAYS = 10_957;
export const EPOCH_MICROSECONDS = EPOCH_DAYS * 86_400_000_000;

export function innermost(type: DataType): DataType {
  return type.kind === 'array' ? innermost(type.element) : type;
}

export function dimensionsOf(type: DataType): number {
  return type.kind === 'array' ? 1 + dimensionsOf(type.element) : 0;
}

/** The name and the id of the type in which these values, or these arrays' elements, travel. */
export function wireType(type: DataType): { name: string; oid: number } | undefined {
  const { kind } = innermost(type);
  const found = BINARY_TYPES.find(
    ([ours]) => ours.kind === (kind === 'tinyint' ? 'smallint' : kind),
  );
  return found && { name: found[1], oid: found[2] };
}

export function declaredType(type: DataType): string | undefined {
  const inner = innermost(type);
  const size = inner.kind === 'decimal' ? `(${inner.precision}, ${inner.scale})` : '';
  const name = wireType(type)?.name;
  return name && name + size + '[]'.repeat(dimensionsOf(type));
}

/** What the catalog says of a column. For an array, `oid` is its elements' type. */
export interface CatalogColumn {
  readonly name: string;
  readonly native: string;
  readonly oid: number;
  readonly modifier: number;
  readonly dimensions: number;
  /** Otherwise, text that the database's encoding lacks cannot be sent to it. */
  readonly isUtf8: boolean;
}

export function columnOf({
  name,
  native,
  oid,
  modifier,
  dimensions,
  isUtf8,
}: CatalogColumn): SqlColumn {
  let stored = BINARY_TYPES.find((each) => each[2] === oid)?.[0] ?? STRING;
  let isLoose = false;
  if (stored.kind === 'decimal') {
    // The modifier is 4 more than the precision in its high half and the scale in 11 signed bits.
    const [precision, scale] = [(modifier - 4) >> 16, ((modifier - 4) << 21) >> 21];
    stored = modifier < 0 ? stored : nearestDecimal(precision, scale);
    isLoose = modifier < 0 || precision > stored.precision;
  }
  // The order of text is its collation's, but equal text is always equal.
  const asText = isUtf8 && COMPARABLE_TEXT.includes(oid) ? 'equality' : 'none';
  const compares = dimensions > 0 ? 'none' : stored.kind === 'string' ? asText : 'all';
  for (let level = 0; level < dimensions; level++) stored = arrayType(stored);
  return { name, stored, native, compares, isLoose: isLoose && dimensions === 0 };
}

/** PostgreSQL turns text into `uuid`, `jsonb`, an enum and so on only when it is told to. */
export function assignment({ name, type }: Field, { native }: SqlColumn): string {
  return innermost(type).kind === 'string'
    ? `CAST(${doubleQuoted(name)} AS ${native})`
    : doubleQuoted(name);
}
