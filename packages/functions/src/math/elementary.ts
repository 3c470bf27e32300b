/** Functions from doubles to doubles. */
import { BIGINT, BOOLEAN, DOUBLE, FLOAT, INT, type Exact } from '@firesteel/columnar';
import { scalar } from '../binding/declare';
import type { Description, ScalarDefinition } from '../definition';
import { multiplyExact } from '../numbers/exact';

/** Spark names the columns of most of these in capitals. */
const inCapitals: Description['display'] = (args, name) =>
  `${name.toUpperCase()}(${args.join(', ')})`;

type Sample = readonly [args: string, result: string];

function ofDoubles(
  name: string,
  run: (...args: number[]) => number | null,
  description: string,
  [args, result]: Sample,
  names: readonly string[] = ['x'],
): ScalarDefinition {
  return scalar({
    name,
    parameters: names.map((each) => ({ name: each, type: DOUBLE })),
    description,
    examples: [{ sql: `${name}(${args})`, result }],
    display: inCapitals,
    returns: DOUBLE,
    run,
    infallible: true,
  });
}

/** Null, rather than NaN or an infinity, at and below `bound`. */
function logarithm(
  name: string,
  log: (x: number) => number,
  bound: number,
  description: string,
  [args, result]: Sample,
): ScalarDefinition {
  return scalar({
    name,
    parameters: [{ name: 'x', type: DOUBLE }],
    description: `${description} Null if \`x\` is ${bound} or less.`,
    examples: [{ sql: `${name}(${args})`, result }],
    display: name === 'ln' ? undefined : inCapitals,
    returns: DOUBLE,
    run: (x: number) => (x <= bound ? null : log(x)),
    returnsNull: true,
    infallible: true,
  });
}

function roundHalfEven(x: number): number {
  const rounded = Math.round(x);
  return rounded - x === 0.5 ? 2 * Math.round(x / 2) : rounded;
}

/** `Math.hypot` scales its arguments, which costs the last digit, so it is kept for the extremes. */
function hypotenuse(x: number, y: number): number {
  const square = x * x + y * y;
  return square > 1e-290 && square < Infinity ? Math.sqrt(square) : Math.hypot(x, y);
}

const MAX_FACTORIAL = 20;

function factorial(n: number): Exact {
  return n === 0 ? 1 : multiplyExact(factorial(n - 1), n);
}

const trigonometry = [
  ofDoubles('sin', Math.sin, 'The sine of an angle in radians.', ['pi() / 2', '1.0']),
  ofDoubles('cos', Math.cos, 'The cosine of an angle in radians.', ['pi()', '-1.0']),
  ofDoubles('tan', Math.tan, 'The tangent of an angle in radians.', ['0.5', '0.5463024898437905']),
  ofDoubles('csc', (x) => 1 / Math.sin(x), 'One over the sine.', ['pi() / 2', '1.0']),
  ofDoubles('sec', (x) => 1 / Math.cos(x), 'One over the cosine.', ['pi()', '-1.0']),
  ofDoubles('cot', (x) => 1 / Math.tan(x), 'One over the tangent.', ['0.5', '1.830487721712452']),
  ofDoubles('asin', Math.asin, 'The inverse sine, in radians.', ['1', '1.5707963267948966']),
  ofDoubles('acos', Math.acos, 'The inverse cosine, in radians.', ['-1', '3.141592653589793']),
  ofDoubles('atan', Math.atan, 'The inverse tangent, in radians.', ['1', '0.7853981633974483']),
  ofDoubles(
    'atan2',
    (y, x) => Math.atan2(y + 0, x + 0),
    'The angle of the point (x, y), in radians.',
    ['0, -4', '3.141592653589793'],
    ['y', 'x'],
  ),
  ofDoubles('sinh', Math.sinh, 'The hyperbolic sine.', ['ln(2)', '0.75']),
  ofDoubles('cosh', Math.cosh, 'The hyperbolic cosine.', ['ln(2)', '1.25']),
  ofDoubles('tanh', Math.tanh, 'The hyperbolic tangent.', ['50', '1.0']),
  ofDoubles('asinh', Math.asinh, 'The inverse hyperbolic sine.', ['0.75', '0.6931471805599453']),
  ofDoubles('acosh', Math.acosh, 'The inverse hyperbolic cosine.', ['1.25', '0.6931471805599453']),
  ofDoubles('atanh', Math.atanh, 'The inverse hyperbolic tangent.', ['-1', '-Infinity']),
  ofDoubles('degrees', (x) => x * (180 / Math.PI), 'Radians as degrees.', ['pi() / 2', '90.0']),
  ofDoubles('radians', (x) => x * (Math.PI / 180), 'Degrees as radians.', [
    '90',
    '1.5707963267948966',
  ]),
  ofDoubles('hypot', hypotenuse, 'The length of the vector (x, y).', ['6, 8', '10.0'], ['x', 'y']),
  ofDoubles('pi', () => Math.PI, 'The number π.', ['', '3.141592653589793'], []),
];

const powers = [
  ofDoubles('e', () => Math.E, 'The base of natural logarithms.', ['', '2.718281828459045'], []),
  ofDoubles('sqrt', Math.sqrt, 'The square root. NaN for a negative number.', ['6.25', '2.5']),
  ofDoubles('cbrt', Math.cbrt, 'The cube root.', ['-64', '-4.0']),
  ofDoubles('exp', Math.exp, 'e to the power `x`.', ['2', '7.38905609893065']),
  ofDoubles('expm1', Math.expm1, '`exp(x) - 1`, accurate near zero.', ['1e-30', '1.0E-30']),
  {
    ...ofDoubles('power', Math.pow, '`x` to the power `y`.', ['2, 10', '1024.0'], ['x', 'y']),
    aliases: ['pow'],
    display: (args, name) => `${name === 'pow' ? name : 'POWER'}(${args.join(', ')})`,
  } satisfies ScalarDefinition,
  logarithm('ln', Math.log, 0, 'The natural logarithm.', ['e()', '1.0']),
  logarithm('log2', (x) => Math.log(x) / Math.LN2, 0, 'The logarithm to base 2.', ['1024', '10.0']),
  logarithm('log10', Math.log10, 0, 'The logarithm to base 10.', ['1e6', '6.0']),
  logarithm('log1p', Math.log1p, -1, '`ln(1 + x)`, accurate near zero.', ['1e-30', '1.0E-30']),
  scalar({
    name: 'log',
    parameters: [
      { name: 'base', type: DOUBLE },
      { name: 'x', type: DOUBLE, optional: true },
    ],
    description:
      'The logarithm of `x` to a base, or the natural one of a lone argument. ' +
      'Null unless the arguments are positive.',
    examples: [{ sql: 'log(4, 64)', result: '3.0' }],
    display: (args) => `LOG(${(args.length === 1 ? ['E()', ...args] : args).join(', ')})`,
    returns: DOUBLE,
    run(first: number, x?: number) {
      if (first <= 0 || (x !== undefined && x <= 0)) return null;
      return x === undefined ? Math.log(first) : Math.log(x) / Math.log(first);
    },
    returnsNull: true,
    infallible: true,
  }),
];

export const elementaryFunctions: readonly ScalarDefinition[] = [
  ...trigonometry,
  ...powers,
  {
    ...ofDoubles('rint', roundHalfEven, 'The nearest whole double. Halves go to the even one.', [
      '6.5',
      '6.0',
    ]),
    display: undefined,
  },
  scalar({
    name: 'factorial',
    parameters: [{ name: 'n', type: INT }],
    description: `The product of the integers up to \`n\`. Null unless \`n\` is 0 to ${MAX_FACTORIAL}.`,
    examples: [{ sql: 'factorial(10)', result: '3628800' }],
    returns: BIGINT,
    run: (n: number) => (n < 0 || n > MAX_FACTORIAL ? null : factorial(n)),
    returnsNull: true,
    infallible: true,
  }),
  scalar({
    name: 'isnan',
    parameters: [{ name: 'x', type: [DOUBLE, FLOAT] }],
    description: 'Whether a number is NaN. False for null.',
    examples: [{ sql: 'isnan(sqrt(-1))', result: 'true' }],
    returns: BOOLEAN,
    run: (x: number | null) => x !== x,
    takesNulls: true,
    neverNull: true,
    infallible: true,
  }),
];
