/** Higher-order functions of arrays. */
import { SparkError } from '@firesteel/base';
import {
  arrayType,
  BOOLEAN,
  comparatorFor,
  INT,
  type ListValue,
  type Value,
} from '@firesteel/columnar';
import { expectOrderable } from '../binding/declare';
import { sqlTypeName, typeMismatch, unexpectedType } from '../binding/errors';
import { typesOf, type Documentation } from '../binding/parameters';
import { sameShape } from '../coercion/castability';
import type { Argument, FunctionDefinition, Parameter, ScalarBinding } from '../definition';
import { elementsAt, lambdaParameter, predicateInputs, type Lambda } from './lambda-parameters';

/** How a lambda's parameter shows in a column's name. */
const VARIABLE = 'namedlambdavariable()';

function elementAndIndex(name: string): Parameter[] {
  return [{ name: 'array' }, lambdaParameter('func', (args) => [elementsAt(name, args), INT], 1)];
}

/** `decisive` is the answer of the lambda that settles the result. */
function quantifier(decisive: boolean, documentation: Documentation): FunctionDefinition {
  const { name } = documentation;
  const run = (list: ListValue, test: Lambda): Value => {
    let result: Value = !decisive;
    for (const element of list) {
      const answer = test(element);
      if (answer === decisive) return decisive;
      if (answer === null) result = null;
    }
    return result;
  };
  return {
    ...documentation,
    kind: 'scalar',
    parameters: [{ name: 'array' }, lambdaParameter('pred', (args) => [elementsAt(name, args)])],
    bind: (args) => ({
      inputs: predicateInputs(name, args),
      returns: BOOLEAN,
      run,
      returnsNull: true,
    }),
  };
}

function reduce(list: ListValue | null, start: Value, merge: Lambda, finish?: Lambda): Value {
  if (list === null) return null;
  const total = list.reduce((sofar: Value, element) => merge(sofar, element), start);
  return finish ? finish(total) : total;
}

function bindReduce(args: readonly Argument[]): ScalarBinding {
  const types = typesOf(args);
  const [, start, merge, finish] = types;
  if (merge.kind !== 'void' && !sameShape(start, merge)) {
    throw unexpectedType('aggregate', 2, `a lambda that gives ${sqlTypeName(start)}`, merge);
  }
  return { inputs: types.with(2, start), returns: finish ?? start, run: reduce, takesNulls: true };
}

function sortWith(list: ListValue, compare: Lambda): Value {
  return list.toSorted((a, b) => {
    const order = compare(a, b);
    if (order !== null) return order as number;
    const reason =
      'The lambda of `array_sort` gave null. It must give an INT for any two elements.';
    throw new SparkError('COMPARATOR_RETURNS_NULL', reason);
  });
}

function bindSort(args: readonly Argument[]): ScalarBinding {
  const element = elementsAt('array_sort', args);
  const inputs = typesOf(args);
  const [returns, order] = inputs;
  if (order?.kind === 'int') return { inputs, returns, run: sortWith };
  if (order) {
    const reason = `The lambda of \`array_sort\` must give an INT, not ${sqlTypeName(order)}.`;
    throw typeMismatch('UNEXPECTED_RETURN_TYPE', reason);
  }
  expectOrderable('array_sort', element);
  const compare = comparatorFor(element);
  const nullsLast = (a: Value, b: Value): number =>
    a === null || b === null ? compare(b, a) : compare(a, b);
  return { inputs, returns, run: (list: ListValue) => list.toSorted(nullsLast), infallible: true };
}

/** Spark's name for a column sorted without a lambda spells out the one that it stands for. */
function naturalOrderText(): string {
  const isNull = `(${VARIABLE} IS NULL)`;
  const branches = [
    `(${isNull} AND ${isNull}), 0`,
    `${isNull}, 1`,
    `${isNull}, -1`,
    `(${VARIABLE} < ${VARIABLE}), -1`,
    `(${VARIABLE} > ${VARIABLE}), 1`,
  ];
  const body = branches.reduceRight((otherwise, branch) => `(IF(${branch}, ${otherwise}))`, '0');
  return `lambdafunction(${body}, ${VARIABLE}, ${VARIABLE})`;
}

function zipWith(left: ListValue, right: ListValue, combine: Lambda): Value {
  const length = Math.max(left.length, right.length);
  return Array.from({ length }, (_, i) => combine(left[i] ?? null, right[i] ?? null));
}

export const arrayLambdaFunctions: readonly FunctionDefinition[] = [
  {
    kind: 'scalar',
    name: 'transform',
    parameters: elementAndIndex('transform'),
    description: "The lambda's result for each element. A second parameter gets the index, from 0.",
    examples: [{ sql: 'transform(array(5, 5, 5), (n, i) -> n * i)', result: '[0, 5, 10]' }],
    bind: (args) => ({
      inputs: typesOf(args),
      returns: arrayType(args[1].type),
      run: (list: ListValue, change: Lambda) => list.map((element, i) => change(element, i)),
    }),
  },
  {
    kind: 'scalar',
    name: 'filter',
    parameters: elementAndIndex('filter'),
    description: 'The elements for which the lambda is true. A second parameter gets the index.',
    examples: [{ sql: 'filter(array(12, -4, 7), n -> n > 0)', result: '[12, 7]' }],
    bind: (args) => ({
      inputs: predicateInputs('filter', args),
      returns: args[0].type,
      run: (list: ListValue, test: Lambda) => list.filter((element, i) => test(element, i)),
    }),
  },
  quantifier(true, {
    name: 'exists',
    description: 'Whether the lambda is true for some element, by the logic of OR.',
    examples: [{ sql: 'exists(array(12, -4), n -> n < 0)', result: 'true' }],
  }),
  quantifier(false, {
    name: 'forall',
    description: 'Whether the lambda is true for every element, by the logic of AND.',
    examples: [{ sql: 'forall(array(12, -4), n -> n < 0)', result: 'false' }],
  }),
  {
    kind: 'scalar',
    name: 'aggregate',
    aliases: ['reduce'],
    parameters: [
      { name: 'array' },
      { name: 'start' },
      lambdaParameter('merge', (args) => [args[1].type, elementsAt('aggregate', args)]),
      { ...lambdaParameter('finish', (args) => [args[1].type]), optional: true },
    ],
    description:
      'Merges each element in turn into `start`, whose type must not change, then applies `finish`.',
    examples: [{ sql: 'aggregate(array(4, 5), 1, (sofar, n) -> sofar * n)', result: '20' }],
    display: ([list, start, merge, finish = `lambdafunction(${VARIABLE}, ${VARIABLE})`], name) =>
      `${name}(${list}, ${start}, ${merge}, ${finish})`,
    bind: bindReduce,
  },
  {
    kind: 'scalar',
    name: 'array_sort',
    parameters: [
      { name: 'array' },
      {
        ...lambdaParameter('func', (args) => Array(2).fill(elementsAt('array_sort', args))),
        optional: true,
      },
    ],
    description:
      'The elements in ascending order, with nulls last. A lambda of two elements gives another ' +
      'order: negative if the first comes first, and 0 for a tie.',
    examples: [
      {
        sql: "array_sort(array('ash', 'fig', 'a'), (a, b) -> len(a) - len(b))",
        result: '[a, ash, fig]',
      },
    ],
    display: ([list, order = naturalOrderText()]) => `array_sort(${list}, ${order})`,
    bind: bindSort,
  },
  {
    kind: 'scalar',
    name: 'zip_with',
    parameters: [
      { name: 'left' },
      { name: 'right' },
      lambdaParameter('func', (args) => [0, 1].map((i) => elementsAt('zip_with', args, i))),
    ],
    description:
      "The lambda's result for each pair of elements. A short array is filled with nulls.",
    examples: [{ sql: 'zip_with(array(9, 8), array(2), (a, b) -> a - b)', result: '[7, null]' }],
    bind: (args) => ({ inputs: typesOf(args), returns: arrayType(args[2].type), run: zipWith }),
  },
];
