/** Arrays as sets. */
import {
  BOOLEAN,
  identityKey,
  type DataType,
  type ListValue,
  type Value,
} from '@firesteel/columnar';
import { expectOrderable, scalar } from '../binding/declare';
import { sqlTypeName, typeMismatch } from '../binding/errors';
import type { Documentation } from '../binding/parameters';
import { tightestCommonType } from '../coercion/common-type';
import type { FunctionDefinition } from '../definition';
import { AN_ARRAY, distinct } from './elements';

function ofTwoSets(
  run: (left: ListValue, right: ListValue) => Value,
  { returns, ...documentation }: Documentation & { readonly returns?: DataType },
): FunctionDefinition {
  const { name } = documentation;
  return {
    ...documentation,
    kind: 'scalar',
    parameters: [{ name: 'array1' }, { name: 'array2' }],
    bind([{ type: left }, { type: right }]) {
      const type =
        left.kind === 'array' && right.kind === 'array' && tightestCommonType(left, right);
      if (!type) {
        throw typeMismatch(
          'BINARY_ARRAY_DIFF_TYPES',
          `\`${name}\` takes two arrays of one type, not ${sqlTypeName(left)} and ${sqlTypeName(right)}.`,
        );
      }
      expectOrderable(name, type);
      return {
        inputs: [type, type],
        returns: returns ?? type,
        run,
        returnsNull: true,
        infallible: true,
      };
    },
  };
}

function memberOf(list: ListValue): (value: Value) => boolean {
  const keys = new Set(list.map(identityKey));
  return (value) => keys.has(identityKey(value));
}

function difference(left: ListValue, right: ListValue): Value {
  const isInRight = memberOf(right);
  return distinct(left.filter((value) => !isInRight(value)));
}

function overlap(left: ListValue, right: ListValue): Value {
  if (left.length === 0 || right.length === 0) return false;
  if (left.filter((value) => value !== null).some(memberOf(right))) return true;
  return left.includes(null) || right.includes(null) ? null : false;
}

export const setFunctions: readonly FunctionDefinition[] = [
  scalar({
    name: 'array_distinct',
    parameters: [AN_ARRAY],
    description: 'The first of each value, in order.',
    examples: [{ sql: 'array_distinct(array(8, 6, 8))', result: '[8, 6]' }],
    bind({ inputs: [returns] }) {
      expectOrderable('array_distinct', returns);
      return { returns, run: distinct, infallible: true };
    },
  }),
  ofTwoSets((left, right) => distinct([...left, ...right]), {
    name: 'array_union',
    description: 'The distinct elements of both arrays.',
    examples: [{ sql: 'array_union(array(8, 6), array(6, 4))', result: '[8, 6, 4]' }],
  }),
  ofTwoSets((left, right) => distinct(left.filter(memberOf(right))), {
    name: 'array_intersect',
    description: 'The distinct elements that are in both arrays.',
    examples: [{ sql: 'array_intersect(array(8, 6), array(6, 4))', result: '[6]' }],
  }),
  ofTwoSets(difference, {
    name: 'array_except',
    description: 'The distinct elements of the first array that are not in the second.',
    examples: [{ sql: 'array_except(array(8, 6), array(6, 4))', result: '[8]' }],
  }),
  ofTwoSets(overlap, {
    name: 'arrays_overlap',
    description: 'Whether the arrays share an element. Null if only a null could make it so.',
    examples: [{ sql: 'arrays_overlap(array(8, 6), array(6, 4))', result: 'true' }],
    returns: BOOLEAN,
  }),
];
