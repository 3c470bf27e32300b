/** Higher-order functions of maps. */
import {
  identityKey,
  mapType,
  type DataType,
  type MapValue,
  type Value,
} from '@firesteel/columnar';
import { sqlTypeName, typeMismatch } from '../binding/errors';
import { typesOf } from '../binding/parameters';
import { commonType } from '../coercion/common-type';
import type { Argument, FunctionDefinition, Parameter } from '../definition';
import { buildMap, checkedMapType, distinct } from './elements';
import { lambdaParameter, mapAt, predicateInputs, type Lambda } from './lambda-parameters';

function keyAndValue(name: string): Parameter[] {
  const types = (args: readonly Argument[]): DataType[] => {
    const { key, value } = mapAt(name, args);
    return [key, value];
  };
  return [{ name: 'map' }, lambdaParameter('func', types)];
}

function forEachEntry({ keys, values }: MapValue, lambda: Lambda): Value[] {
  return keys.map((key, i) => lambda(key, values[i]));
}

function filterEntries(map: MapValue, test: Lambda): MapValue {
  const kept = forEachEntry(map, test);
  return { keys: map.keys.filter((_, i) => kept[i]), values: map.values.filter((_, i) => kept[i]) };
}

/** The common type of two maps' keys, and the type of each one's values. */
function zippedTypes(args: readonly Argument[]): DataType[] {
  const [left, right] = [0, 1].map((i) => mapAt('map_zip_with', args, i));
  const key = commonType([left.key, right.key], { promoteStrings: false });
  if (key) return [key, left.value, right.value];
  throw typeMismatch(
    'MAP_ZIP_WITH_DIFF_TYPES',
    `\`map_zip_with\` cannot match keys of ${sqlTypeName(left.key)} to ${sqlTypeName(right.key)}.`,
  );
}

function lookupIn({ keys, values }: MapValue): (key: Value) => Value {
  const byKey = new Map(keys.map((key, i) => [identityKey(key), values[i]]));
  return (key) => byKey.get(identityKey(key)) ?? null;
}

function zipMaps(left: MapValue, right: MapValue, combine: Lambda): MapValue {
  const keys = distinct([...left.keys, ...right.keys]);
  const [inLeft, inRight] = [left, right].map(lookupIn);
  return { keys, values: keys.map((key) => combine(key, inLeft(key), inRight(key))) };
}

const STOCK = "map('nuts', 40, 'bolts', 0)";

export const mapLambdaFunctions: readonly FunctionDefinition[] = [
  {
    kind: 'scalar',
    name: 'map_filter',
    parameters: keyAndValue('map_filter'),
    description: 'The entries for whose key and value the lambda is true.',
    examples: [{ sql: `map_filter(${STOCK}, (k, v) -> v > 0)`, result: '{nuts -> 40}' }],
    bind: (args) => ({
      inputs: predicateInputs('map_filter', args),
      returns: args[0].type,
      run: filterEntries,
    }),
  },
  {
    kind: 'scalar',
    name: 'transform_keys',
    parameters: keyAndValue('transform_keys'),
    description: "The map with each key replaced by the lambda's result for its entry.",
    examples: [
      { sql: `transform_keys(${STOCK}, (k, v) -> left(k, 1))`, result: '{n -> 40, b -> 0}' },
    ],
    bind: (args) => ({
      inputs: typesOf(args),
      returns: checkedMapType(args[1].type, mapAt('transform_keys', args).value),
      run: (map: MapValue, change: Lambda) => buildMap(forEachEntry(map, change), map.values),
    }),
  },
  {
    kind: 'scalar',
    name: 'transform_values',
    parameters: keyAndValue('transform_values'),
    description: "The map with each value replaced by the lambda's result for its entry.",
    examples: [
      { sql: `transform_values(${STOCK}, (k, v) -> v + 5)`, result: '{nuts -> 45, bolts -> 5}' },
    ],
    bind: (args) => ({
      inputs: typesOf(args),
      returns: mapType(mapAt('transform_values', args).key, args[1].type),
      run: (map: MapValue, change: Lambda) => ({ ...map, values: forEachEntry(map, change) }),
    }),
  },
  {
    kind: 'scalar',
    name: 'map_zip_with',
    parameters: [{ name: 'map1' }, { name: 'map2' }, lambdaParameter('func', zippedTypes)],
    description:
      "For each key of either map, the lambda's result for the key and its two values, of which " +
      'a missing one is null.',
    examples: [
      {
        sql: `map_zip_with(${STOCK}, map('bolts', 9), (k, a, b) -> nvl(b, a))`,
        result: '{nuts -> 40, bolts -> 9}',
      },
    ],
    bind(args) {
      const [key, left, right] = zippedTypes(args);
      const result = args[2].type;
      const inputs = [mapType(key, left), mapType(key, right), result];
      return { inputs, returns: mapType(key, result), run: zipMaps };
    },
  },
];
