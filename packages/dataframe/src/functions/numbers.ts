import { family } from './family';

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

const { log: logToBase } = family(['number', 'column?'], 'number?');

/** `log(x)` is the natural logarithm, and `log(base, x)` any other. */
export const log: typeof logToBase = (...args) =>
  (args[1] === undefined ? ln(args[0]) : logToBase(...args)) as never;

export const { atan2, hypot, power } = family(['number', 'number'], 'number');

export const pow = power;

export const { abs } = family(['number'], 'numeric');

export const { bround, ceil, ceiling, floor, round } = family(['number', 'column?'], 'numeric');

export const { pmod } = family(['number', 'number'], 'numeric');

export const { isnan } = family(['column'], 'boolean!');

export const { e, pi } = family([], 'number!');

export const { format_number } = family(['number', 'value'], 'string?');

export const { bin, hex } = family(['column'], 'string');

export const { unhex } = family(['column'], 'binary?');
