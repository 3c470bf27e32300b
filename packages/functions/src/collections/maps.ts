/** Making maps, and taking them apart. */
import { SparkError } from '@firesteel/base';
import {
  arrayType,
  field,
  mapType,
  STRING,
  structType,
  type DataType,
  type ListValue,
  type MapType,
  type MapValue,
  type Value,
} from '@firesteel/columnar';
import { expectCommonType, scalar } from '../binding/declare';
import { sqlTypeName, typeMismatch, unexpectedType, wrongArgumentCount } from '../binding/errors';
import { typesOf, type Documentation } from '../binding/parameters';
import { commonType } from '../coercion/common-type';
import type { Argument, FunctionDefinition, ScalarBinding } from '../definition';
import { alternate, buildMap, checkedMapType, elementOf } from './elements';

function sharedType(part: 'key' | 'value', types: readonly DataType[]): DataType {
  const type = commonType(types);
  if (type) return type;
  throw typeMismatch(
    `CREATE_MAP_${part.toUpperCase()}_DIFF_TYPES`,
    `The ${part}s of \`map\` have no type in common: ${types.map(sqlTypeName).join(', ')}.`,
  );
}

function bindMap(args: readonly Argument[]): ScalarBinding {
  if (args.length % 2 !== 0) throw wrongArgumentCount('map', 'an even number of', args.length);
  const [keys, values] = alternate(typesOf(args));
  const returns = checkedMapType(sharedType('key', keys), sharedType('value', values));
  return {
    inputs: args.map((_, i) => (i % 2 === 0 ? returns.key : returns.value)),
    returns,
    run: (...pairs: Value[]) => buildMap(...alternate(pairs)),
    takesNulls: true,
    neverNull: true,
  };
}

function fromArrays(keys: ListValue, values: ListValue): Value {
  if (keys.length === values.length) return buildMap(keys, values);
  throw new SparkError(
    'MAP_KEYS_VALUES_LENGTH_MISMATCH',
    `\`map_from_arrays\` needs a value for each key, and has ${values.length} for ${keys.length}.`,
  );
}

function fromEntries(entries: ListValue[]): Value {
  if (entries.some((entry) => entry === null)) return null;
  return buildMap(...alternate(entries.flat(1)));
}

function bindFromEntries([{ type }]: readonly Argument[]): ScalarBinding {
  const fields = type.kind === 'array' && type.element.kind === 'struct' ? type.element.fields : [];
  if (fields.length !== 2) {
    throw unexpectedType('map_from_entries', 0, 'an ARRAY of STRUCTs of two fields', type);
  }
  const returns = checkedMapType(fields[0].type, fields[1].type);
  return { inputs: [type], returns, run: fromEntries, returnsNull: true };
}

function bindConcatenation(args: readonly Argument[]): ScalarBinding {
  const types = typesOf(args);
  const stray = types.find(({ kind }) => kind !== 'map');
  if (stray) {
    const reason = `\`map_concat\` joins maps, and was given ${sqlTypeName(stray)}.`;
    throw typeMismatch('MAP_CONCAT_DIFF_TYPES', reason);
  }
  const returns = args.length > 0 ? expectCommonType('map_concat', types) : mapType(STRING, STRING);
  const run = (...maps: MapValue[]): Value =>
    buildMap(
      maps.flatMap(({ keys }) => keys),
      maps.flatMap(({ values }) => values),
    );
  return { inputs: types.map(() => returns), returns, run };
}

interface Listing extends Documentation {
  readonly element: (type: MapType) => DataType;
  readonly run: (map: MapValue) => ListValue;
}

function listing({ element, run, ...documentation }: Listing): FunctionDefinition {
  return scalar({
    ...documentation,
    parameters: [{ name: 'map', type: 'map' }],
    bind: ({ inputs }) => ({
      returns: arrayType(element(inputs[0] as MapType)),
      run,
      infallible: true,
    }),
  });
}

const METALS = "map('fe', 26, 'au', 79)";
const METALS_TEXT = '{fe -> 26, au -> 79}';

export const mapFunctions: readonly FunctionDefinition[] = [
  {
    kind: 'scalar',
    name: 'map',
    parameters: [{ name: 'keysAndValues', optional: true, variadic: true }],
    description: 'A map, from each key and its value in turn. A null or repeated key is an error.',
    examples: [{ sql: METALS, result: METALS_TEXT }],
    bind: bindMap,
  },
  scalar({
    name: 'map_from_arrays',
    parameters: [
      { name: 'keys', type: 'array' },
      { name: 'values', type: 'array' },
    ],
    description: 'A map, from an array of keys and one of values.',
    examples: [{ sql: "map_from_arrays(array('fe', 'au'), array(26, 79))", result: METALS_TEXT }],
    bind: ({ inputs: [keys, values] }) => ({
      returns: checkedMapType(elementOf(keys), elementOf(values)),
      run: fromArrays,
    }),
  }),
  {
    kind: 'scalar',
    name: 'map_from_entries',
    parameters: [{ name: 'arrayOfEntries' }],
    description: 'A map, from structs of a key and a value.',
    examples: [{ sql: "map_from_entries(array(('fe', 26), ('au', 79)))", result: METALS_TEXT }],
    bind: bindFromEntries,
  },
  {
    kind: 'scalar',
    name: 'map_concat',
    parameters: [{ name: 'maps', optional: true, variadic: true }],
    description: 'The entries of all the maps. A key that occurs twice is an error.',
    examples: [{ sql: "map_concat(map('fe', 26), map('au', 79))", result: METALS_TEXT }],
    bind: bindConcatenation,
  },
  listing({
    name: 'map_keys',
    description: 'The keys, as an array.',
    examples: [{ sql: `map_keys(${METALS})`, result: '[fe, au]' }],
    element: ({ key }) => key,
    run: ({ keys }) => keys,
  }),
  listing({
    name: 'map_values',
    description: 'The values, as an array.',
    examples: [{ sql: `map_values(${METALS})`, result: '[26, 79]' }],
    element: ({ value }) => value,
    run: ({ values }) => values,
  }),
  listing({
    name: 'map_entries',
    description: 'The entries, as an array of structs with a `key` and a `value`.',
    examples: [{ sql: `map_entries(${METALS})`, result: '[{fe, 26}, {au, 79}]' }],
    element: ({ key, value }) => structType([field('key', key), field('value', value)]),
    run: ({ keys, values }) => keys.map((key, i) => [key, values[i]]),
  }),
];
