/** Short ways to state what a function takes. */
import { isOrderable, sameType, type DataType } from '@firesteel/columnar';
import { commonType } from '../coercion/common-type';
import { accepts, describeExpected, implicitCast, type Expected } from '../coercion/implicit';
import type {
  Argument,
  Description,
  Environment,
  Kernel,
  Parameter,
  ScalarDefinition,
} from '../definition';
import { sqlTypeName, typeMismatch, unexpectedType } from './errors';

/** The `inputs` of a call, after implicit casts. The last of `expected` stands for all later ones. */
export function expectTypes(
  name: string,
  args: readonly Argument[],
  expected: readonly Expected[],
): DataType[] {
  return args.map(({ type }, index) => {
    const wanted = expected[Math.min(index, expected.length - 1)];
    const input = implicitCast(type, wanted);
    if (!input) throw unexpectedType(name, index, describeExpected(wanted), type);
    return input;
  });
}

export function expectStrictly(
  name: string,
  index: number,
  type: DataType,
  expected: Expected,
): void {
  if (type.kind === 'void' || accepts(expected, type)) return;
  throw unexpectedType(name, index, describeExpected(expected), type);
}

export function expectCommonType(
  name: string,
  types: readonly DataType[],
  options?: { readonly promoteStrings?: boolean },
): DataType {
  const common = commonType(types, options);
  if (common) return common;
  const names = [...new Set(types.map(sqlTypeName))].join(', ');
  throw typeMismatch(
    'DATA_DIFF_TYPES',
    `The inputs of \`${name}\` have no type in common: ${names}. Cast them to one type.`,
  );
}

export function expectOrderable(name: string, type: DataType): void {
  if (isOrderable(type)) return;
  throw typeMismatch(
    'INVALID_ORDERING_TYPE',
    `\`${name}\` compares values, and ${sqlTypeName(type)} has no order.`,
  );
}

export interface TypedParameter extends Parameter {
  readonly type: Expected;
  /** Takes no implicit cast, other than of an untyped NULL. */
  readonly strict?: boolean;
}

export interface BindContext {
  /** The arguments' types after implicit casts. */
  readonly inputs: readonly DataType[];
  /** Constants are present only where no cast is pending, so each is a value of its input's type. */
  readonly args: readonly Argument[];
  readonly environment: Environment;
}

export type TypedKernel = Kernel & { readonly returns: DataType };

interface Declaration extends Description {
  readonly parameters: readonly TypedParameter[];
  readonly nondeterministic?: boolean;
}

/** Either one kernel for every call, or a `bind` that picks it. */
export type ScalarDeclaration = Declaration &
  (TypedKernel | { readonly bind: (context: BindContext) => TypedKernel });

/** Defines a scalar function whose parameters each have a type, or a choice of types. */
export function scalar(declaration: ScalarDeclaration): ScalarDefinition {
  const { name, parameters } = declaration;
  return {
    ...declaration,
    kind: 'scalar',
    bind(given, environment) {
      const expected = parameters.map((parameter) => parameter.type);
      const inputs = expectTypes(name, given, expected);
      for (const [index, { type }] of given.entries()) {
        if (parameters[index]?.strict) expectStrictly(name, index, type, expected[index]);
      }
      const args = given.map((argument, index) => afterCast(argument, inputs[index]));
      const kernel =
        'bind' in declaration ? declaration.bind({ inputs, args, environment }) : declaration;
      return { ...kernel, inputs };
    },
  };
}

function afterCast(argument: Argument, type: DataType): Argument {
  return sameType(argument.type, type) ? argument : { type };
}
