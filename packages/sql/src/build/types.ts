import { didYouMean, SparkError, type SourcePosition } from '@firesteel/base';
import {
  decimalType,
  MAX_PRECISION,
  STRING,
  type DataType,
  type DecimalType,
  type SimpleKind,
} from '@firesteel/columnar';
import { notSupported } from '../errors';

const SIMPLE_TYPES = new Map<string, SimpleKind>([
  ['VOID', 'void'],
  ['BOOLEAN', 'boolean'],
  ['TINYINT', 'tinyint'],
  ['BYTE', 'tinyint'],
  ['SMALLINT', 'smallint'],
  ['SHORT', 'smallint'],
  ['INT', 'int'],
  ['INTEGER', 'int'],
  ['BIGINT', 'bigint'],
  ['LONG', 'bigint'],
  ['FLOAT', 'float'],
  ['REAL', 'float'],
  ['DOUBLE', 'double'],
  ['STRING', 'string'],
  ['BINARY', 'binary'],
  ['DATE', 'date'],
  ['TIMESTAMP', 'timestamp'],
  ['TIMESTAMP_LTZ', 'timestamp'],
  ['TIMESTAMP_NTZ', 'timestamp_ntz'],
]);
const DECIMAL_NAMES = ['DECIMAL', 'DEC', 'NUMERIC'];
const SIZED_STRING_NAMES = ['CHAR', 'CHARACTER', 'VARCHAR'];
const REFUSED_NAMES = ['VARIANT', 'TIME', 'GEOMETRY', 'GEOGRAPHY'];

/** The type that an upper-case name, and the numbers in parentheses after it, stand for. */
export function namedType(name: string, sizes: number[], position: SourcePosition): DataType {
  const kind = SIMPLE_TYPES.get(name);
  if (kind && sizes.length === 0) return { kind };
  if (DECIMAL_NAMES.includes(name) && sizes.length <= 2) {
    return checkedDecimalType(sizes[0] ?? 10, sizes[1] ?? 0, position);
  }
  if (SIZED_STRING_NAMES.includes(name) && sizes.length <= 1) {
    if (sizes.length === 1) return STRING;
    const reason = `${name} needs a length, as in ${name}(10). STRING needs none.`;
    throw new SparkError('DATATYPE_MISSING_SIZE', reason, { position });
  }
  if (REFUSED_NAMES.includes(name)) throw notSupported(name, `the type ${name}`, position);
  const written = sizes.length > 0 ? `${name}(${sizes.join(',')})` : name;
  const suggestion = didYouMean(name, [...SIMPLE_TYPES.keys(), 'DECIMAL']);
  throw new SparkError('UNSUPPORTED_DATATYPE', `${written} is not a type.${suggestion}`, {
    position,
  });
}

export function checkedDecimalType(
  precision: number,
  scale: number,
  position: SourcePosition,
): DecimalType {
  if (precision > MAX_PRECISION) {
    const reason = `A decimal has at most ${MAX_PRECISION} digits, and this has ${precision}.`;
    throw new SparkError('DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION', reason, { position });
  }
  if (scale > precision) {
    const reason = `A decimal of ${precision} digits cannot have ${scale} after the point.`;
    throw new SparkError('DECIMAL_SCALE_EXCEEDS_PRECISION', reason, { position });
  }
  return decimalType(precision, scale);
}
