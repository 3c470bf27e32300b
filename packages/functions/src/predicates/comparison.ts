/** The kernels behind comparisons. */
import {
  comparatorFor,
  compareUtf8,
  equalUtf8,
  layoutOf,
  type DataType,
  type Exact,
  type Utf8,
  type Value,
} from '@firesteel/columnar';
import { expectOrderable } from '../binding/declare';
import { sqlTypeName, typeMismatch } from '../binding/errors';
import { sameShape } from '../coercion/castability';
import { commonType, isAtomic } from '../coercion/common-type';
import type { ComparisonOperator, Kernel } from '../definition';

type Test<T> = (a: T, b: T) => boolean;
type Tests<T> = Record<Exclude<ComparisonOperator, '<=>' | '=?'>, Test<T>>;

const INTEGER_TESTS: Tests<Exact> = {
  '=': (a, b) => a === b,
  '<>': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

/** NaN, the one value that is not itself in JavaScript, equals itself and is greatest in SQL. */
const FLOATING_TESTS: Tests<number> = {
  '=': (a, b) => a === b || (a !== a && b !== b),
  '<>': (a, b) => a !== b && (a === a || b === b),
  '<': (a, b) => a < b || (b !== b && a === a),
  '<=': (a, b) => a <= b || b !== b,
  '>': (a, b) => a > b || (a !== a && b === b),
  '>=': (a, b) => a >= b || a !== a,
};

const STRING_TESTS: Tests<Utf8> = {
  '=': equalUtf8,
  '<>': (a, b) => !equalUtf8(a, b),
  '<': (a, b) => compareUtf8(a, b) < 0,
  '<=': (a, b) => compareUtf8(a, b) <= 0,
  '>': (a, b) => compareUtf8(a, b) > 0,
  '>=': (a, b) => compareUtf8(a, b) >= 0,
};

function testFor(operator: keyof Tests<never>, type: DataType): Test<never> {
  switch (layoutOf(type)) {
    case 'int':
    case 'exact':
      return INTEGER_TESTS[operator];
    case 'double':
      return FLOATING_TESTS[operator];
    case 'string':
      return STRING_TESTS[operator];
    default: {
      const [compare, test] = [comparatorFor(type), FLOATING_TESTS[operator]];
      return (a: Value, b: Value) => test(compare(a, b), 0);
    }
  }
}

export function bindComparison(operator: ComparisonOperator, type: DataType): Kernel {
  const traits = { takesUtf8: type.kind === 'string', infallible: true };
  if (operator !== '<=>' && operator !== '=?') return { ...traits, run: testFor(operator, type) };
  const equal = testFor('=', type) as Test<unknown>;
  const run: Test<unknown> =
    operator === '<=>'
      ? (a, b) => (a === null || b === null ? a === b : equal(a, b))
      : (a, b) => a === null || b === null || equal(a, b);
  return { ...traits, run, takesNulls: true, neverNull: true };
}

/** The type that both sides of a comparison are cast to. Throws if they cannot be compared. */
export function comparisonType(operator: string, left: DataType, right: DataType): DataType {
  const promoteStrings = isAtomic(left);
  const type =
    commonType([left, right], { promoteStrings }) ?? (sameShape(left, right) ? left : undefined);
  if (!type) {
    throw typeMismatch(
      'BINARY_OP_DIFF_TYPES',
      `\`${operator}\` cannot compare ${sqlTypeName(left)} with ${sqlTypeName(right)}. ` +
        'Cast one side to the type of the other.',
    );
  }
  expectOrderable(operator, type);
  return type;
}
