/** CQL's types, as ours. */
import { SparkError } from '@firesteel/base';
import * as sql from '@firesteel/columnar';
import { ANY_DECIMAL } from '../connectors/decimals';

/** A CQL type, by its name without parameters. Plain data. */
export interface CqlType {
  readonly name: string;
  readonly sqlType: sql.DataType;
  /** A collection's elements, or keys and values; or a tuple's or a user type's fields. */
  readonly children: readonly CqlType[];
}

/** A type as the driver describes it. */
export interface DriverType {
  readonly code: number;
  readonly info?: unknown;
  readonly customTypeName?: string;
}

/** By the protocol's codes. As in Spark's connector, a time of day is nanoseconds. */
const SCALARS = new Map<number, [name: string, sql.DataType]>([
  [0x01, ['ascii', sql.STRING]],
  [0x02, ['bigint', sql.BIGINT]],
  [0x03, ['blob', sql.BINARY]],
  [0x04, ['boolean', sql.BOOLEAN]],
  [0x05, ['counter', sql.BIGINT]],
  [0x06, ['decimal', ANY_DECIMAL]],
  [0x07, ['double', sql.DOUBLE]],
  [0x08, ['float', sql.FLOAT]],
  [0x09, ['int', sql.INT]],
  [0x0a, ['text', sql.STRING]],
  [0x0b, ['timestamp', sql.TIMESTAMP]],
  [0x0c, ['uuid', sql.STRING]],
  [0x0d, ['text', sql.STRING]],
  [0x0e, ['varint', sql.decimalType(sql.MAX_PRECISION, 0)]],
  [0x0f, ['uuid', sql.STRING]],
  [0x10, ['inet', sql.STRING]],
  [0x11, ['date', sql.DATE]],
  [0x12, ['time', sql.BIGINT]],
  [0x13, ['smallint', sql.SMALLINT]],
  [0x14, ['tinyint', sql.TINYINT]],
  [0x15, ['duration', sql.STRING]],
]);
const [LIST, MAP, SET, USER_TYPE, TUPLE] = [0x20, 0x21, 0x22, 0x30, 0x31];

function record(name: string, names: readonly string[], children: readonly CqlType[]): CqlType {
  const fields = children.map(({ sqlType }, index) => sql.field(names[index], sqlType));
  return { name, sqlType: sql.structType(fields), children };
}

export function cqlTypeOf({ code, info, customTypeName }: DriverType, column: string): CqlType {
  const inner = (type: unknown): CqlType => cqlTypeOf(type as DriverType, column);
  const scalar = SCALARS.get(String(info).endsWith('.DurationType') ? 0x15 : code);
  if (scalar) return { name: scalar[0], sqlType: scalar[1], children: [] };
  if (code === LIST || code === SET || customTypeName === 'vector') {
    const element = inner(Array.isArray(info) ? info[0] : info);
    return {
      name: customTypeName ?? 'list',
      sqlType: sql.arrayType(element.sqlType),
      children: [element],
    };
  }
  if (code === MAP) {
    const [key, value] = (info as unknown[]).map(inner);
    return {
      name: 'map',
      sqlType: sql.mapType(key.sqlType, value.sqlType),
      children: [key, value],
    };
  }
  if (code === TUPLE) {
    const children = (info as unknown[]).map(inner);
    return record('tuple', Object.keys(children), children);
  }
  if (code === USER_TYPE) {
    const { fields } = info as { fields: { name: string; type: DriverType }[] };
    return record(
      'udt',
      fields.map(({ name }) => name),
      fields.map(({ type }) => inner(type)),
    );
  }
  const reason = `Column \`${column}\` is of a custom type, which cannot be read or written.`;
  throw new SparkError('UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE', reason);
}

/** CQL's numbers of any size come and go as text, so a user's own size or text serves as well. */
export function resized(type: CqlType, wanted: sql.DataType): CqlType {
  const isAnyText = type.name === 'decimal' || type.name === 'varint';
  const isAnySize = type.name === 'decimal' && wanted.kind === 'decimal';
  return isAnySize || (isAnyText && wanted.kind === 'string') ? { ...type, sqlType: wanted } : type;
}
