/** Functions that write and read numbers by a format. */
import { SparkError } from '@firesteel/base';
import { decimalType, INT, isFloating, STRING, type Exact } from '@firesteel/columnar';
import { scalar } from '../binding/declare';
import { quoted } from '../binding/errors';
import { rememberLast } from '../binding/invoke';
import { decimalFor, isDatetime } from '../coercion/common-type';
import type { Example, ExpressionBuilder, FunctionDefinition } from '../definition';
import { parseDecimalFormat, writeDecimal, writeDouble } from './decimal-format';
import { expectDecimalPicture, parsePicture, pictureReader, writePicture } from './picture';

const FORMAT = { name: 'format', type: STRING, constant: true };
const PICTURE_HELP =
  '`0` or `9` is a digit, `,` or `G` a group separator, `.` or `D` the point, `$` a currency ' +
  'sign, `S` or `MI` a sign, and `PR` angle brackets for a negative number.';
/** Java writes no more digits of a double's fraction. */
const MAX_PLACES = 340;

function mismatch(text: string, format: string): never {
  throw new SparkError(
    'INVALID_FORMAT.MISMATCH_INPUT',
    `${quoted(text)} does not match the number format ${quoted(format)}. ` +
      'Use `try_to_number` to get NULL instead.',
  );
}

function toNumber(name: string, description: string, example: Example): FunctionDefinition {
  const isTry = name.startsWith('try_');
  return scalar({
    name,
    parameters: [{ name: 'text', type: STRING }, FORMAT],
    description,
    examples: [example],
    bind({ args: [, { constant }] }) {
      const format = constant?.value;
      if (typeof format !== 'string') {
        return { returns: decimalType(10, 0), run: () => null, returnsNull: true };
      }
      const picture = expectDecimalPicture(parsePicture(format));
      const read = pictureReader(picture);
      const run = (text: string): Exact | null =>
        read(text) ?? (isTry ? null : mismatch(text, format));
      return { returns: picture.type, run, returnsNull: isTry, infallible: isTry };
    },
  });
}

function encodeBinary<E>(bytes: E, format: E, builder: ExpressionBuilder<E>): E {
  const name = String(builder.constantOf(format)?.value).toLowerCase();
  if (name === 'base64' || name === 'hex') return builder.call(name, bytes);
  if (name === 'utf-8') return builder.call('decode', bytes, format);
  throw new SparkError(
    'INVALID_PARAMETER_VALUE.BINARY_FORMAT',
    "The format of a BINARY must be the constant 'base64', 'hex' or 'utf-8'.",
  );
}

function placesPattern(places: number): string {
  return `#,##0.${'0'.repeat(Math.min(places, MAX_PLACES))}`;
}

export const numberFormatFunctions: readonly FunctionDefinition[] = [
  toNumber('to_number', `Reads a DECIMAL by a format, in which ${PICTURE_HELP}`, {
    sql: "to_number('<$1,250.75>', '$9,999.99PR')",
    result: '-1250.75',
  }),
  toNumber('try_to_number', 'Like `to_number`, but null for text that does not match.', {
    sql: "try_to_number('12', '000') IS NULL",
    result: 'true',
  }),
  {
    kind: 'macro',
    name: 'to_char',
    aliases: ['to_varchar'],
    parameters: [{ name: 'value' }, { name: 'format' }],
    description:
      'Writes a number by a format of `to_number`, a date or timestamp by a datetime pattern, ' +
      "or a BINARY as 'base64', 'hex' or 'utf-8'.",
    examples: [{ sql: "to_char(-1250.5, 'S0,000.00')", result: '-1,250.50' }],
    display([value, format], name, _clauses, types) {
      if (types && isDatetime(types[0])) return `date_format(${value}, ${format})`;
      if (types?.[0].kind !== 'binary') return `to_char(${value}, ${format})`;
      if (format.toLowerCase() === 'utf-8') return `decode(${value}, ${format})`;
      const keepsName = name === 'to_varchar' && format.toLowerCase() === 'hex';
      return `${keepsName ? name : format.toLowerCase()}(${value})`;
    },
    expand([value, format], builder) {
      const type = builder.typeOf(value);
      if (type.kind === 'binary') return encodeBinary(value, format, builder);
      return builder.call(isDatetime(type) ? 'date_format' : 'number_to_char', value, format);
    },
  },
  scalar({
    name: 'number_to_char',
    parameters: [{ name: 'value', type: 'decimal' }, FORMAT],
    description: '`to_char` of a number.',
    examples: [],
    internal: true,
    bind({ inputs: [type], args: [, { constant }] }) {
      const picture = parsePicture(String(constant?.value ?? '9'));
      const { scale } = decimalFor(type);
      const run = (value: Exact): string => writePicture(value, scale, picture);
      return { returns: STRING, run, infallible: true };
    },
  }),
  scalar({
    name: 'format_number',
    parameters: [
      { name: 'value', type: 'numeric', strict: true },
      { name: 'format', type: [INT, STRING], strict: true },
    ],
    description:
      'Writes a number with commas and so many decimal places, or by a pattern of ' +
      "Java's `DecimalFormat`. Halves go to the even neighbour.",
    examples: [
      { sql: 'format_number(1234567.891, 2)', result: '1,234,567.89' },
      { sql: "format_number(0.1875, '0.0%')", result: '18.8%' },
    ],
    bind({ inputs: [type] }) {
      const { scale } = decimalFor(type);
      const formatOf = rememberLast((format: number | string) =>
        parseDecimalFormat(
          typeof format === 'number' ? placesPattern(format) : format || placesPattern(0),
        ),
      );
      const run = (value: Exact, format: number | string): string | null => {
        if (typeof format === 'number' && format < 0) return null;
        return isFloating(type)
          ? writeDouble(value as number, formatOf(format))
          : writeDecimal(value, scale, formatOf(format));
      };
      return { returns: STRING, run, returnsNull: true };
    },
  }),
];
