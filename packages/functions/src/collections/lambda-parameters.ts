/** How higher-order functions tell their lambdas what they will be given. */
import { SparkError } from '@firesteel/base';
import { BOOLEAN, type DataType, type MapType, type Value } from '@firesteel/columnar';
import { expectStrictly } from '../binding/declare';
import { expectExactly } from '../binding/parameters';
import type { Argument, Parameter } from '../definition';
import { elementOf } from './elements';

export type Lambda = (...values: Value[]) => Value;

/** A lambda that takes all of `types`, or only the first `least` of them. */
export function lambdaParameter(
  name: string,
  types: (earlier: readonly Argument[]) => DataType[],
  least?: number,
): Parameter {
  return {
    name,
    lambda(earlier, arity) {
      const all = types(earlier);
      if (arity === all.length || arity === least) return all.slice(0, arity);
      throw new SparkError(
        'INVALID_LAMBDA_FUNCTION_CALL.NUM_ARGS_MISMATCH',
        `This lambda must have ${least ? `${least} or ` : ''}${all.length} parameters, not ${arity}.`,
      );
    },
  };
}

/** The elements' type of the argument at `index`, which must be an array. */
export function elementsAt(name: string, args: readonly Argument[], index = 0): DataType {
  expectExactly(name, index, args[index].type, 'array');
  return elementOf(args[index].type);
}

export function mapAt(name: string, args: readonly Argument[], index = 0): MapType {
  expectExactly(name, index, args[index].type, 'map');
  return args[index].type as MapType;
}

/** The inputs of a collection and a lambda that must give a BOOLEAN. */
export function predicateInputs(name: string, [collection, test]: readonly Argument[]): DataType[] {
  expectStrictly(name, 1, test.type, BOOLEAN);
  return [collection.type, BOOLEAN];
}
