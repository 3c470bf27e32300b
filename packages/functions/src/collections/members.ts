/** Functions of an array and a value of its elements' type. */
import {
  arrayType,
  BIGINT,
  BOOLEAN,
  comparatorFor,
  INT,
  type DataType,
  type ListValue,
  type Value,
} from '@firesteel/columnar';
import { expectOrderable, type TypedKernel } from '../binding/declare';
import { sqlTypeName, typeMismatch } from '../binding/errors';
import { expectExactly, UP_TO_INT, type Documentation } from '../binding/parameters';
import { commonType, tightestCommonType } from '../coercion/common-type';
import type { FunctionDefinition } from '../definition';
import { checkSize, elementOf, finderFor, untypedNull, zeroIndex } from './elements';

type Widening = (a: DataType, b: DataType) => DataType | undefined;

/** The type that an array's elements and a value are both cast to. */
function memberType(
  name: string,
  array: DataType,
  value: DataType,
  widen: Widening = tightestCommonType,
): DataType {
  expectExactly(name, 0, array, 'array');
  const type = widen(elementOf(array), value);
  if (type) return type;
  throw typeMismatch(
    'ARRAY_FUNCTION_DIFF_TYPES',
    `\`${name}\` cannot use ${sqlTypeName(value)} as an element of ${sqlTypeName(array)}.`,
  );
}

function withElement(
  bind: (element: DataType, name: string) => TypedKernel,
  documentation: Documentation,
): FunctionDefinition {
  return {
    ...documentation,
    kind: 'scalar',
    parameters: [{ name: 'array' }, { name: 'element' }],
    bind([array, value]) {
      const element = memberType(documentation.name, array.type, value.type);
      const kernel = bind(element, documentation.name);
      return { inputs: [arrayType(element), element], infallible: true, ...kernel };
    },
  };
}

function adding(side: 'start' | 'end'): (element: DataType) => TypedKernel {
  return (element) => ({
    returns: arrayType(element),
    run: (list: ListValue | null, value: Value) => insert(list, side === 'start' ? 1 : -1, value),
    takesNulls: true,
  });
}

function bindPosition(element: DataType, name: string): TypedKernel {
  expectOrderable(name, element);
  const find = finderFor(element);
  return { returns: BIGINT, run: (list: ListValue, value: Value) => find(list, value) + 1 };
}

function bindRemoval(element: DataType, name: string): TypedKernel {
  expectOrderable(name, element);
  const compare = comparatorFor(element);
  const run = (list: ListValue, value: Value): Value =>
    list.filter((each) => compare(each, value) !== 0);
  return { returns: arrayType(element), run };
}

/** The value ends up at `position` of the result, whichever end that counts from. */
function insert(list: ListValue | null, position: number | null, value: Value): Value {
  if (list === null || position === null) return null;
  if (position === 0) throw zeroIndex('array_insert');
  checkSize('array_insert', Math.abs(position));
  const gap = Array<Value>(Math.max(Math.abs(position) - list.length - 1, 0)).fill(null);
  if (position > 0) return [...list, ...gap].toSpliced(position - 1, 0, value);
  const filled = [...gap, ...list];
  return filled.toSpliced(filled.length + position + 1, 0, value);
}

export const memberFunctions: readonly FunctionDefinition[] = [
  {
    kind: 'scalar',
    name: 'array_contains',
    parameters: [{ name: 'array' }, { name: 'value' }],
    description: 'Whether the value is an element. Null if it is not, but some element is null.',
    examples: [{ sql: "array_contains(array('oak', 'elm'), 'elm')", result: 'true' }],
    bind([array, value]) {
      const name = 'array_contains';
      if (array.type.kind === 'void' || value.type.kind === 'void') throw untypedNull(name);
      const widen: Widening = (a, b) => commonType([a, b], { promoteStrings: false });
      const element = memberType(name, array.type, value.type, widen);
      expectOrderable(name, element);
      const find = finderFor(element);
      return {
        inputs: [arrayType(element), element],
        returns: BOOLEAN,
        run: (list: ListValue, wanted: Value) =>
          find(list, wanted) >= 0 || (list.includes(null) ? null : false),
        returnsNull: true,
        infallible: true,
      };
    },
  },
  withElement(bindPosition, {
    name: 'array_position',
    description: 'Where the element first occurs, from 1, or 0 if it does not.',
    examples: [{ sql: "array_position(array('oak', 'elm'), 'elm')", result: '2' }],
  }),
  withElement(bindRemoval, {
    name: 'array_remove',
    description: 'The array without the elements that equal `element`.',
    examples: [{ sql: 'array_remove(array(6, 0, 7, 0), 0)', result: '[6, 7]' }],
  }),
  withElement(adding('end'), {
    name: 'array_append',
    description: 'The array with one more element at its end.',
    examples: [{ sql: 'array_append(array(6, 7), 8)', result: '[6, 7, 8]' }],
  }),
  withElement(adding('start'), {
    name: 'array_prepend',
    description: 'The array with one more element at its start.',
    examples: [{ sql: 'array_prepend(array(6, 7), 5)', result: '[5, 6, 7]' }],
  }),
  {
    kind: 'scalar',
    name: 'array_insert',
    parameters: [{ name: 'array' }, { name: 'pos' }, { name: 'value' }],
    description:
      'The array with the value put at `pos`, which counts from 1, or back from -1. A position ' +
      'past either end is reached by adding nulls.',
    examples: [{ sql: 'array_insert(array(6), 3, 8)', result: '[6, null, 8]' }],
    bind([array, position, value]) {
      const element = memberType('array_insert', array.type, value.type);
      expectExactly('array_insert', 1, position.type, UP_TO_INT);
      const returns = arrayType(element);
      return { inputs: [returns, INT, element], returns, run: insert, takesNulls: true };
    },
  },
];
