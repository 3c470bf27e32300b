import { calling, family, seeded } from './family';

export const {
  acos,
  asin,
  atan,
  cbrt,
  cos,
  cosh,
  cot,
  csc,
  degrees,
  exp,
  expm1,
  radians,
  rint,
  sec,
  sign,
  signum,
  sin,
  sinh,
  sqrt,
  tan,
  tanh,
  acosh,
  asinh,
  atanh,
} = family(['number'], 'number');

export const { ln, log10, log1p, log2 } = family(['number'], 'number?');

const { log: logToBase } = family(['number', 'column arg2?'], 'number?');

/** `log(x)` is the natural logarithm, and `log(base, x)` any other. */
export const log: typeof logToBase = (...args) =>
  (args[1] == null ? ln(args[0]) : logToBase(...args)) as never;

export const { atan2, hypot, power } = family(['number', 'number'], 'number');

export const pow = power;

export const { abs } = family(['number'], 'numeric');

export const { bround, ceil, ceiling, floor, round } = family(
  ['number', 'column scale?'],
  'numeric',
);

export const { pmod } = family(['number', 'number'], 'numeric');

export const { isnan } = family(['column'], 'boolean!');

export const { e, pi } = family([], 'number!');

export const { format_number } = family(['number', 'value'], 'string?');

export const { bin, hex } = family(['column'], 'string');

export const { unhex } = family(['column'], 'binary?');

export const { negative, positive } = family(['number'], 'total');

/** The same as `negative`. */
export const negate = negative;

export const { factorial } = family(['number'], 'bigint?');

export const { nanvl } = family(['number', 'number'], 'number');

export const { try_add, try_mod, try_multiply, try_subtract } = family(
  ['column', 'column'],
  'sum?',
);

export const { try_divide } = family(['column', 'column'], 'quotient?');

export const { width_bucket } = family(['column', 'column', 'column', 'column'], 'bigint?');

export const { conv } = family(['column', 'value', 'value'], 'string?');

/** An integer with every bit flipped. */
export const bitwise_not = family(['number'], 'total', calling('~')).bitwise_not;

export const { bit_count } = family(['column'], 'number');

export const { bit_get, getbit } = family(['number', 'number'], 'number');

export const { shiftleft, shiftright, shiftrightunsigned } = family(['number', 'value'], 'numeric');

export const { rand, randn } = family(['value seed?'], 'number!', seeded(0));

export const { uniform } = family(['value', 'value', 'value seed?'], 'numeric', seeded(2));

export const { to_char, to_varchar } = family(['column', 'column'], 'string');

export const { to_number } = family(['column', 'column'], 'numeric');

export const { try_to_number } = family(['column', 'column'], 'numeric?');
