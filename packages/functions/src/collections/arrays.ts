/** Making arrays, and reshaping one. */
import { SparkError } from '@firesteel/base';
import {
  arrayType,
  BOOLEAN,
  comparatorFor,
  INT,
  STRING,
  type DataType,
  type ListValue,
  type Value,
} from '@firesteel/columnar';
import {
  expectCommonType,
  expectOrderable,
  expectStrictly,
  expectTypes,
  scalar,
} from '../binding/declare';
import { unexpectedType } from '../binding/errors';
import { byDefault, typesOf, UP_TO_INT, type Documentation } from '../binding/parameters';
import type { FunctionDefinition } from '../definition';
import { AN_ARRAY, checkSize, elementOf } from './elements';

function extremeElement(sign: 1 | -1, documentation: Documentation): FunctionDefinition {
  return scalar({
    ...documentation,
    parameters: [AN_ARRAY],
    bind({ inputs }) {
      const returns = elementOf(inputs[0]);
      expectOrderable(documentation.name, returns);
      const compare = comparatorFor(returns);
      const better = (best: Value, next: Value): Value =>
        next !== null && (best === null || compare(next, best) * sign > 0) ? next : best;
      const run = (list: ListValue): Value => list.reduce(better, null);
      return { returns, run, returnsNull: true, infallible: true };
    },
  });
}

function slice(list: ListValue, start: number, length: number): Value {
  if (start === 0) {
    const reason = 'The `start` of `slice` counts from 1, or back from -1, and cannot be 0.';
    throw new SparkError('INVALID_PARAMETER_VALUE.START', reason);
  }
  if (length < 0) {
    const reason = `The \`length\` of \`slice\` cannot be negative, and is ${length}.`;
    throw new SparkError('INVALID_PARAMETER_VALUE.LENGTH', reason);
  }
  const first = start > 0 ? start - 1 : list.length + start;
  return first < 0 ? [] : list.slice(first, first + length);
}

function repeated(value: Value, count: number | null): Value {
  if (count === null) return null;
  checkSize('array_repeat', count);
  return Array<Value>(Math.max(count, 0)).fill(value);
}

function innerArrayType(type: DataType): DataType {
  if (type.kind === 'array' && type.element.kind === 'array') return type.element;
  throw unexpectedType('flatten', 0, 'an ARRAY of ARRAYs', type);
}

export const arrayFunctions: readonly FunctionDefinition[] = [
  {
    kind: 'scalar',
    name: 'array',
    parameters: [{ name: 'elements', optional: true, variadic: true }],
    description: 'An array of the arguments, which are cast to their common type.',
    examples: [{ sql: 'array(1, 2.5, NULL)', result: '[1.0, 2.5, null]' }],
    bind(args) {
      const element = expectCommonType('array', typesOf(args));
      return {
        inputs: args.map(() => element),
        returns: arrayType(element),
        run: (...elements: Value[]) => elements,
        takesNulls: true,
        neverNull: true,
        infallible: true,
      };
    },
  },
  {
    kind: 'scalar',
    name: 'array_repeat',
    parameters: [{ name: 'element' }, { name: 'count' }],
    description: 'An array that holds the element `count` times.',
    examples: [{ sql: 'array_repeat(0, 3)', result: '[0, 0, 0]' }],
    bind([{ type }, count]) {
      expectStrictly('array_repeat', 1, count.type, UP_TO_INT);
      return { inputs: [type, INT], returns: arrayType(type), run: repeated, takesNulls: true };
    },
  },
  scalar({
    name: 'slice',
    parameters: [AN_ARRAY, { name: 'start', type: INT }, { name: 'length', type: INT }],
    description: 'Up to `length` elements from `start`, which counts from 1, or back from -1.',
    examples: [{ sql: 'slice(array(10, 20, 30, 40), -3, 2)', result: '[20, 30]' }],
    bind: ({ inputs }) => ({ returns: inputs[0], run: slice }),
  }),
  {
    kind: 'scalar',
    name: 'flatten',
    parameters: [{ name: 'arrayOfArrays' }],
    description: 'The inner arrays, end to end. Null if one of them is null.',
    examples: [{ sql: 'flatten(array(array(5), array(), array(6, 7)))', result: '[5, 6, 7]' }],
    bind: ([{ type }]) => ({
      inputs: [type],
      returns: innerArrayType(type),
      run: (lists: (ListValue | null)[]) => (lists.includes(null) ? null : lists.flat(1)),
      returnsNull: true,
      infallible: true,
    }),
  },
  scalar({
    name: 'array_compact',
    parameters: [AN_ARRAY],
    description: 'The array without its nulls.',
    examples: [{ sql: 'array_compact(array(NULL, 5, NULL))', result: '[5]' }],
    bind: ({ inputs }) => ({
      returns: inputs[0],
      run: (list: ListValue) => list.filter((element) => element !== null),
      infallible: true,
    }),
  }),
  {
    kind: 'scalar',
    name: 'sort_array',
    parameters: [{ name: 'array' }, { name: 'ascendingOrder', constant: true, ...byDefault(true) }],
    description: 'The elements in order. Nulls come first, or last if the order is descending.',
    examples: [{ sql: 'sort_array(array(5, NULL, 9), false)', result: '[9, 5, null]' }],
    bind(args) {
      expectStrictly('sort_array', 1, args[1].type, BOOLEAN);
      const inputs = expectTypes('sort_array', args, ['array', BOOLEAN]);
      expectOrderable('sort_array', inputs[0]);
      const compare = comparatorFor(elementOf(inputs[0]));
      const run = (list: ListValue, ascending: boolean): Value =>
        list.toSorted(ascending ? compare : (a, b) => compare(b, a));
      return { inputs, returns: inputs[0], run, infallible: true };
    },
  },
  extremeElement(-1, {
    name: 'array_min',
    description: 'The least element that is not null.',
    examples: [{ sql: 'array_min(array(8, NULL, 6))', result: '6' }],
  }),
  extremeElement(1, {
    name: 'array_max',
    description: 'The greatest element.',
    examples: [{ sql: 'array_max(array(8, NULL, 6))', result: '8' }],
  }),
  scalar({
    name: 'array_join',
    parameters: [
      { name: 'array', type: arrayType(STRING) },
      { name: 'delimiter', type: STRING, strict: true },
      { name: 'nullReplacement', type: STRING, strict: true, optional: true },
    ],
    description: 'The elements joined into a string. Nulls are left out, or else replaced.',
    examples: [{ sql: "array_join(array(7, NULL, 9), '+', '?')", result: '7+?+9' }],
    returns: STRING,
    run: (list: (string | null)[], delimiter: string, replacement?: string) =>
      list.flatMap((element) => element ?? replacement ?? []).join(delimiter),
    infallible: true,
  }),
];
