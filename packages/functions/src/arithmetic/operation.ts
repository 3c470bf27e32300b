/** The shape of a binary arithmetic operator, and how its operands are coerced. */
import {
  decimalType,
  DOUBLE,
  isIntegral,
  isNumeric,
  type DataType,
  type DecimalType,
  type Exact,
  type Value,
} from '@firesteel/columnar';
import type { TypedKernel } from '../binding/declare';
import { sqlTypeName, typeMismatch } from '../binding/errors';
import { onValues, orNull } from '../binding/invoke';
import { castFunction } from '../casts/cast';
import { commonType, decimalFor } from '../coercion/common-type';
import type { Argument, Environment, ScalarBinding } from '../definition';
import { digitCount } from '../numbers/decimal';

export interface Operation {
  readonly symbol: string;
  /** For two operands of one integral or floating type. Undefined refuses the type. */
  readonly plain: (type: DataType) => TypedKernel | undefined;
  /** Decimals keep their own types, from which that of the result follows. */
  readonly decimal?: (
    left: DecimalType,
    right: DecimalType,
    hasSafeDivisor: boolean,
  ) => TypedKernel;
  /** Is asked first, about dates, timestamps and intervals. */
  readonly temporal?: TemporalRule;
  /** The type of two untyped NULLs, if it is not DOUBLE. */
  readonly usual?: DataType;
  readonly divides?: boolean;
}

export type TemporalRule = (
  left: DataType,
  right: DataType,
  environment: Environment,
) => ScalarBinding | undefined;

export function bindOperation(
  operation: Operation,
  [left, right]: readonly Argument[],
  environment: Environment,
): ScalarBinding {
  const temporal = operation.temporal?.(left.type, right.type, environment);
  if (temporal) return temporal;
  const common = commonType([left.type, right.type]);
  const type = common?.kind === 'void' ? (operation.usual ?? DOUBLE) : common;
  if (type?.kind === 'decimal' && operation.decimal) {
    const inputs = [decimalOperand(left, type), decimalOperand(right, type)];
    return { ...operation.decimal(inputs[0], inputs[1], isSafeDivisor(right)), inputs };
  }
  const kernel = type && isNumeric(type) ? operation.plain(type) : undefined;
  if (type && kernel) {
    const infallible = kernel.infallible || (operation.divides && isSafeDivisor(right));
    return { ...kernel, infallible, inputs: [type, type] };
  }
  throw typeMismatch(
    type ? 'BINARY_OP_WRONG_TYPE' : 'BINARY_OP_DIFF_TYPES',
    `\`${operation.symbol}\` does not apply to ${sqlTypeName(left.type)} and ` +
      `${sqlTypeName(right.type)}. Cast the operands to types that it takes.`,
  );
}

/** A constant number other than 0, and than -1, which overflows the least BIGINT. */
function isSafeDivisor({ constant }: Argument): boolean {
  const divisor = constant?.value;
  return typeof divisor === 'number' && divisor !== 0 && divisor !== -1;
}

/** The kernel itself parses a STRING operand, so that text which is no number gives null too. */
export function bindTryOperation(
  operation: Operation,
  args: readonly Argument[],
  environment: Environment,
): ScalarBinding {
  const strict = bindOperation(operation, args, environment);
  // Zeros are common among divisors, and an error costs microseconds to make.
  const unlessZero: ScalarBinding['run'] = (a, b) => (b === 0 ? null : strict.run(a, b));
  const binding = operation.divides ? { ...strict, run: unlessZero } : strict;
  if (args.every(({ type }) => type.kind !== 'string')) return orNull(binding);
  const inputs = args.map(({ type }) => type);
  const [left, right] = inputs.map((type, i) => castFunction(type, binding.inputs[i], environment));
  const compute = onValues(binding, binding.inputs);
  const run = (a: Value, b: Value): Value => compute(left(a), right(b));
  return orNull({ inputs, returns: binding.returns, run });
}

/** An integer literal counts only its own digits, so that `price * 2` loses no more than it must. */
function decimalOperand({ type, constant }: Argument, common: DecimalType): DecimalType {
  if (type.kind === 'void') return common;
  const isLiteral = isIntegral(type) && type.kind !== 'tinyint' && constant?.value != null;
  return isLiteral ? decimalType(digitCount(constant.value as Exact), 0) : decimalFor(type);
}
