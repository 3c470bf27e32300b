/** Reading from arrays and maps. */
import { SparkError } from '@firesteel/base';
import {
  BOOLEAN,
  INT,
  mapType,
  type DataType,
  type Exact,
  type ListValue,
  type MapType,
  type MapValue,
  type Value,
} from '@firesteel/columnar';
import { expectOrderable, expectTypes, scalar } from '../binding/declare';
import { sqlTypeName, typeMismatch } from '../binding/errors';
import { expectExactly, UP_TO_INT, type Documentation } from '../binding/parameters';
import { commonType, tightestCommonType } from '../coercion/common-type';
import type { Argument, FunctionDefinition, ScalarBinding } from '../definition';
import { AN_ARRAY, elementOf, finderFor, untypedNull, zeroIndex } from './elements';

function outOfBounds(condition: string, index: Exact, list: ListValue, remedy: string): never {
  throw new SparkError(
    condition,
    `An array of ${list.length} elements has no index ${index}. Use \`${remedy}\` to get NULL instead.`,
  );
}

function item(list: ListValue, index: Exact): Value {
  if (index >= 0 && index < list.length) return list[index as number];
  return outOfBounds('INVALID_ARRAY_INDEX', index, list, 'get');
}

function bindLookup(name: string, map: MapType, key: DataType): ScalarBinding {
  expectOrderable(name, key);
  const find = finderFor(key);
  return {
    inputs: [mapType(key, map.value), key],
    returns: map.value,
    run: ({ keys, values }: MapValue, wanted: Value) => values[find(keys, wanted)] ?? null,
    returnsNull: true,
    infallible: true,
  };
}

function keyMismatch(name: string, map: MapType, key: DataType): never {
  throw typeMismatch(
    'MAP_FUNCTION_DIFF_TYPES',
    `\`${name}\` cannot look for ${sqlTypeName(key)} among keys of ${sqlTypeName(map.key)}.`,
  );
}

function bindSubscript(args: readonly Argument[]): ScalarBinding {
  const [{ type }] = args;
  expectExactly('[]', 0, type, ['array', 'map']);
  const inputs = expectTypes('[]', args, [type, type.kind === 'map' ? type.key : 'integral']);
  if (type.kind === 'map') return bindLookup('[]', type, inputs[1]);
  return { inputs, returns: elementOf(type), run: item, returnsNull: true };
}

function elementAt(
  whenAbsent: (list: ListValue, index: number) => null,
  documentation: Documentation,
): FunctionDefinition {
  const { name } = documentation;
  const run = (list: ListValue, index: number): Value => {
    if (index === 0) throw zeroIndex(name);
    if (Math.abs(index) > list.length) return whenAbsent(list, index);
    return list[index > 0 ? index - 1 : list.length + index];
  };
  return {
    ...documentation,
    kind: 'scalar',
    parameters: [{ name: 'collection' }, { name: 'index' }],
    bind([{ type }, { type: index }]) {
      expectExactly(name, 0, type, ['array', 'map']);
      if (type.kind === 'map') {
        const key = tightestCommonType(type.key, index) ?? keyMismatch(name, type, index);
        return bindLookup(name, type, key);
      }
      expectExactly(name, 1, index, UP_TO_INT);
      return { inputs: [type, INT], returns: elementOf(type), run, returnsNull: true };
    },
  };
}

function sizeOf(collection: ListValue | MapValue): number {
  return (Array.isArray(collection) ? collection : (collection as MapValue).keys).length;
}

export const accessFunctions: readonly FunctionDefinition[] = [
  {
    kind: 'scalar',
    name: '[]',
    internal: true,
    parameters: [{ name: 'collection' }, { name: 'index' }],
    description: "A subscript: an array's element, from 0, or a map's value.",
    examples: [],
    bind: bindSubscript,
  },
  {
    kind: 'scalar',
    name: 'get',
    parameters: [{ name: 'array' }, { name: 'index' }],
    description:
      "An array's element, from 0. Null for an index out of range, where `array[index]` fails.",
    examples: [{ sql: "get(array('sun', 'moon'), 2)", result: 'NULL' }],
    bind(args) {
      const [{ type }] = args;
      expectExactly('get', 0, type, 'array');
      return {
        inputs: expectTypes('get', args, [type, INT]),
        returns: elementOf(type),
        run: (list: ListValue, index: number) => list[index] ?? null,
        returnsNull: true,
        infallible: true,
      };
    },
  },
  elementAt(
    (list, index) =>
      outOfBounds('INVALID_ARRAY_INDEX_IN_ELEMENT_AT', index, list, 'try_element_at'),
    {
      name: 'element_at',
      description: "An array's element, from 1 or back from -1, or a map's value for a key.",
      examples: [{ sql: "element_at(array('sun', 'moon'), -1)", result: 'moon' }],
    },
  ),
  elementAt(() => null, {
    name: 'try_element_at',
    description: 'As `element_at`, but null for an index past either end.',
    examples: [{ sql: "try_element_at(array('sun', 'moon'), 7)", result: 'NULL' }],
  }),
  {
    kind: 'scalar',
    name: 'map_contains_key',
    parameters: [{ name: 'map' }, { name: 'key' }],
    description: 'Whether the map has the key.',
    examples: [{ sql: "map_contains_key(map('fe', 26), 'au')", result: 'false' }],
    bind([{ type }, { type: given }]) {
      const name = 'map_contains_key';
      if (type.kind === 'void' || given.kind === 'void') throw untypedNull(name);
      expectExactly(name, 0, type, 'map');
      const map = type as MapType;
      const key =
        commonType([map.key, given], { promoteStrings: false }) ?? keyMismatch(name, map, given);
      const find = finderFor(key);
      const run = ({ keys }: MapValue, wanted: Value): boolean => find(keys, wanted) >= 0;
      return { inputs: [mapType(key, map.value), key], returns: BOOLEAN, run, infallible: true };
    },
  },
  scalar({
    name: 'size',
    aliases: ['cardinality'],
    parameters: [{ name: 'expr', type: ['array', 'map'] }],
    description: "The number of an array's elements, or of a map's entries.",
    examples: [{ sql: "size(map('fe', 26, 'au', 79))", result: '2' }],
    returns: INT,
    run: sizeOf,
    infallible: true,
  }),
  scalar({
    name: 'array_size',
    parameters: [AN_ARRAY],
    description: "The number of an array's elements.",
    examples: [{ sql: 'array_size(array(7, NULL))', result: '2' }],
    returns: INT,
    run: sizeOf,
    infallible: true,
  }),
];
