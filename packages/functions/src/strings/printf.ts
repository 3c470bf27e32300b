/** `format_string`, with the syntax of Java's `Formatter`. */
import { SparkError, unsupported } from '@firesteel/base';
import {
  isFloating,
  isIntegral,
  STRING,
  type DataType,
  type Exact,
  type Value,
} from '@firesteel/columnar';
import { scalar } from '../binding/declare';
import { quoted, sqlTypeName } from '../binding/errors';
import { textFormatter } from '../casts/to-text';
import type { FunctionDefinition } from '../definition';
import { scaledFromDouble } from '../numbers/decimal';
import { absExact } from '../numbers/exact';
import { checkLength } from './joining';
import {
  fixedNotation,
  generalNotation,
  groupThousands,
  scientificNotation,
  unsignedDigits,
} from './printf-numbers';

const SPECIFIER = /%(?:(\d+)\$)?([-#+ 0,(<]*)(\d+)?(?:\.(\d{1,3}))?(.?)/gs;

interface Specifier {
  readonly text: string;
  readonly flags: string;
  readonly width: number;
  readonly precision?: number;
  /** In lower case. */
  readonly conversion: string;
}

interface Operand {
  readonly type: DataType;
  readonly value: Value;
  readonly format: (value: Value) => string;
}

function invalidSpecifier(text: string, reason: string): SparkError {
  return new SparkError(
    'INVALID_PARAMETER_VALUE.PATTERN',
    `In \`format_string\`, ${quoted(text)} ${reason}.`,
  );
}

/** Adds the sign, the grouping and the zeros that the flags ask for. */
function decorated(
  digits: string,
  isNegative: boolean,
  { flags, width }: Specifier,
  prefix = '',
): string {
  const positive = ['+', ' '].find((flag) => flags.includes(flag)) ?? '';
  const [open, close] = isNegative ? (flags.includes('(') ? '()' : ['-', '']) : [positive, ''];
  const body = flags.includes(',') ? groupThousands(digits) : digits;
  const room =
    flags.includes('0') && /^[\da-f]/.test(digits) ? width - (open + prefix + close).length : 0;
  return open + prefix + body.padStart(room, '0') + close;
}

function integerText(value: Exact, type: DataType, specifier: Specifier): string {
  const { conversion, flags } = specifier;
  if (conversion === 'c') {
    if (value >= 0 && value <= 0x10ffff) return String.fromCodePoint(Number(value));
    throw invalidSpecifier(specifier.text, `was given ${value}, which is no code point`);
  }
  if (conversion === 'd') return decorated(String(absExact(value)), value < 0, specifier);
  const [base, prefix] = conversion === 'o' ? [8, '0'] : [16, '0x'];
  return decorated(
    unsignedDigits(value, type.kind, base),
    false,
    specifier,
    flags.includes('#') ? prefix : '',
  );
}

const NOTATIONS = new Map([
  ['f', fixedNotation],
  ['e', scientificNotation],
  ['g', generalNotation],
]);

function fractionText(value: Exact, type: DataType, specifier: Specifier): string {
  const size = absExact(value);
  if (size === Infinity || Number.isNaN(size)) {
    return Number.isNaN(size) ? 'NaN' : decorated('Infinity', value < 0, specifier);
  }
  const number =
    type.kind === 'decimal'
      ? { unscaled: size, scale: type.scale }
      : scaledFromDouble(Math.abs(Number(value)));
  const digits = NOTATIONS.get(specifier.conversion)!(number, specifier.precision ?? 6);
  return decorated(digits, value < 0 || Object.is(value, -0), specifier);
}

function convert({ type, value, format }: Operand, specifier: Specifier): string {
  const { conversion, precision } = specifier;
  if (conversion === 'b') return String(value !== null && value !== false).slice(0, precision);
  if (value === null) return 'null'.slice(0, precision);
  if (conversion === 's') return format(value).slice(0, precision);
  if (NOTATIONS.has(conversion)) {
    if (isFloating(type) || type.kind === 'decimal')
      return fractionText(value as Exact, type, specifier);
  } else if (isIntegral(type)) {
    return integerText(value as Exact, type, specifier);
  }
  throw invalidSpecifier(specifier.text, `cannot write ${sqlTypeName(type)}`);
}

function checkConversion(text: string, letter: string): void {
  if (/^[aAhHtT]$/.test(letter)) {
    throw unsupported(
      'FORMAT_CONVERSION',
      `\`format_string\` does not have Java's conversion %${letter}.`,
    );
  }
  if (!/^[bBsScCdoxXeEfgG%n]$/.test(letter)) {
    throw invalidSpecifier(text, 'is no conversion. Write %% for a percent sign');
  }
}

function formatString(template: string, operands: readonly Operand[]): string {
  let [inOrder, last] = [0, -1];
  const operandFor = (text: string, index: string | undefined, flags: string): Operand => {
    if (Number(index) === 0) {
      throw new SparkError(
        'INVALID_PARAMETER_VALUE.ZERO_INDEX',
        'The arguments of `format_string` count from 1$.',
      );
    }
    if (!flags.includes('<')) last = index === undefined ? inOrder++ : Number(index) - 1;
    if (operands[last]) return operands[last];
    throw invalidSpecifier(text, 'has no argument');
  };
  return template.replace(SPECIFIER, (text, index, flags: string, size, places, letter: string) => {
    checkConversion(text, letter);
    if (letter === 'n') return '\n';
    const [width, conversion] = [Number(size ?? 0), letter.toLowerCase()];
    checkLength('format_string', width);
    const specifier = { text, flags, width, conversion, precision: places && Number(places) };
    const plain = letter === '%' ? '%' : convert(operandFor(text, index, flags), specifier);
    const cased = letter === conversion ? plain : plain.toUpperCase();
    return flags.includes('-') ? cased.padEnd(width) : cased.padStart(width);
  });
}

export const printf: FunctionDefinition = scalar({
  name: 'format_string',
  aliases: ['printf'],
  parameters: [
    { name: 'format', type: STRING },
    { name: 'args', type: 'any', optional: true, variadic: true },
  ],
  description:
    "The arguments put into a format, as by Java's `String.format`: `%s`, `%d`, `%x`, `%o`, `%f`, " +
    '`%e`, `%g`, `%b` and `%c`, with positions, flags, widths and precisions.',
  examples: [
    { sql: "format_string('%s costs %,.2f', 'gold', 2345.5D)", result: 'gold costs 2,345.50' },
  ],
  bind({ inputs: [, ...types], environment }) {
    const slots = types.map((type) => ({ type, format: textFormatter(type, environment) }));
    const run = (template: string | null, ...values: Value[]): Value =>
      template &&
      formatString(
        template,
        slots.map((slot, i) => ({ ...slot, value: values[i] })),
      );
    return { returns: STRING, run, takesNulls: true };
  },
});
