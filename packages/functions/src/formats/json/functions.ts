import { SparkError } from '@firesteel/base';
import {
  arrayType,
  childTypes,
  field,
  INT,
  STRING,
  structType,
  type DataType,
  type Value,
} from '@firesteel/columnar';
import { expectStrictly } from '../../binding/declare';
import { quoted, sqlTypeName, typeMismatch } from '../../binding/errors';
import { rememberLast } from '../../binding/invoke';
import { displayFirst, typesOf, type Documentation } from '../../binding/parameters';
import type { Environment, FunctionDefinition } from '../../definition';
import {
  inferringFunction,
  MALFORMED_OPTIONS,
  OPTIONS_PARAMETER,
  optionsOf,
  readingFunctions,
  type Reading,
} from '../arguments';
import type { Options } from '../options';
import { TEMPORAL_OPTIONS } from '../temporal';
import { jsonConverter } from './convert';
import { JSON_WRITE_OPTIONS, jsonFormatter } from './format';
import { JSON_INFERENCE_OPTIONS, jsonTypeFinder, settledJsonType } from './inference';
import {
  firstJsonValue,
  JSON_SYNTAX_OPTIONS,
  JsonParser,
  JsonSyntaxFault,
  jsonSyntaxOf,
} from './parser';
import { evaluateJsonPath, parseJsonPath } from './path';
import { copyJson, isJsonArray, JsonObject, type Json } from './tree';

/** One set for all the functions, so that one map of options can serve them all. */
const OPTIONS = [
  ...MALFORMED_OPTIONS,
  ...TEMPORAL_OPTIONS,
  ...JSON_SYNTAX_OPTIONS,
  ...JSON_INFERENCE_OPTIONS,
  ...JSON_WRITE_OPTIONS,
];

/** The functions that take no options read JSON as Hive did. */
const LENIENT = { allowUnquotedControlChars: true, allowNonNumericNumbers: false };

function expectNested(name: string, type: DataType): void {
  if (['struct', 'array', 'map'].includes(type.kind)) return;
  const reason = `\`${name}\` works on a STRUCT, an ARRAY or a MAP, not on ${sqlTypeName(type)}.`;
  throw typeMismatch('INVALID_JSON_SCHEMA', reason);
}

function expectStringKeys(type: DataType): void {
  if (type.kind === 'map' && type.key.kind !== 'string') {
    const reason = `The keys of JSON are strings, so it cannot be read as ${sqlTypeName(type)}.`;
    throw typeMismatch('INVALID_JSON_MAP_KEY_TYPE', reason);
  }
  childTypes(type).forEach(expectStringKeys);
}

function reader(
  type: DataType,
  options: Options,
  environment: Environment,
): (text: string) => Reading {
  expectNested('from_json', type);
  expectStringKeys(type);
  const syntax = jsonSyntaxOf(options);
  const convert = jsonConverter(type, options, environment);
  const isRecordList = type.kind === 'array' && type.element.kind === 'struct';
  return (text) => {
    const json = new JsonParser(text, syntax).next();
    if (json === undefined) return { value: null };
    if (json === null) return { value: null, fault: 'it is null' };
    if (json instanceof JsonSyntaxFault) return { value: null, fault: String(json) };
    return convert(isRecordList && json instanceof JsonObject ? [json] : json);
  };
}

function infer(text: string, options: Options, environment: Environment): DataType {
  const json = new JsonParser(text, jsonSyntaxOf(options)).next() ?? null;
  if (json instanceof JsonSyntaxFault) {
    throw new SparkError(
      'MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION',
      `${quoted(text)} is not JSON: ${json}.`,
    );
  }
  const type = jsonTypeFinder(options, environment)(json);
  const empty = type.kind === 'array' ? arrayType(structType([])) : structType([]);
  return settledJsonType(type, options) ?? (type.kind === 'void' ? STRING : empty);
}

/** A function of a document, which gives null for text that is not JSON. */
function ofDocument(
  returns: DataType,
  read: (json: Json | undefined) => Value,
  documentation: Documentation,
): FunctionDefinition {
  return {
    ...documentation,
    kind: 'scalar',
    parameters: [{ name: 'json' }],
    bind([{ type }]) {
      expectStrictly(documentation.name, 0, type, STRING);
      const run = (text: string): Value => read(firstJsonValue(text, LENIENT));
      return { inputs: [STRING], returns, run, returnsNull: true, infallible: true };
    },
  };
}

function tuple(text: string | null, ...keys: (string | null)[]): Value[][] {
  const json = text === null ? undefined : firstJsonValue(text, LENIENT);
  const cell = (key: string | null): Value => {
    if (key === null || !(json instanceof JsonObject)) return null;
    const value = json.values.findLast((each, i) => each !== null && json.keys[i] === key) ?? null;
    return value === null || typeof value === 'string' ? value : copyJson(value);
  };
  return [keys.map(cell)];
}

const SAMPLE = `'{"city": "Oslo", "lows": [-7, -2]}'`;

export const jsonFunctions: readonly FunctionDefinition[] = [
  ...readingFunctions({
    name: 'from_json',
    description:
      'The JSON as a struct, array or map of the given schema. What does not fit is null, unless ' +
      "the option `mode` is FAILFAST. The other options are those of Spark's JSON reader.",
    examples: [
      { sql: `from_json(${SAMPLE}, 'city STRING, lows ARRAY<INT>').lows[0]`, result: '-7' },
    ],
    display: ([text, schema]) => (/^\s*map\s*</i.test(schema) ? 'entries' : `from_json(${text})`),
    options: OPTIONS,
    reader,
  }),
  {
    kind: 'scalar',
    name: 'to_json',
    parameters: [{ name: 'expr' }, OPTIONS_PARAMETER],
    description:
      'A struct, array or map as JSON. Options include `ignoreNullFields` (true by default), ' +
      '`pretty`, `sortKeys`, `dateFormat`, `timestampFormat` and `timeZone`.',
    examples: [{ sql: "to_json(map('lows', array(-7, -2)))", result: '{"lows":[-7,-2]}' }],
    display: displayFirst(1),
    bind(args, environment) {
      const [{ type }, given] = args;
      const options = optionsOf('to_json', given, OPTIONS);
      if (type.kind !== 'void') expectNested('to_json', type);
      return {
        inputs: typesOf(args),
        returns: STRING,
        run: jsonFormatter(type, options, environment),
      };
    },
  },
  inferringFunction({
    name: 'schema_of_json',
    description: 'The schema of a constant JSON text, in the form that `from_json` takes.',
    examples: [
      { sql: `schema_of_json(${SAMPLE})`, result: 'STRUCT<city: STRING, lows: ARRAY<BIGINT>>' },
    ],
    options: OPTIONS,
    infer,
  }),
  {
    kind: 'scalar',
    name: 'get_json_object',
    parameters: [{ name: 'json' }, { name: 'path' }],
    description:
      "The text of the part at a path: `$`, then any of `.key`, `['key']`, `[0]` and `[*]`. Null " +
      'if there is none, or the JSON or the path is not valid.',
    examples: [{ sql: `get_json_object(${SAMPLE}, '$.lows[1]')`, result: '-2' }],
    bind(args) {
      args.forEach(({ type }, i) => expectStrictly('get_json_object', i, type, STRING));
      const parsePath = rememberLast(parseJsonPath);
      const run = (text: string, pathText: string): Value => {
        const [json, path] = [firstJsonValue(text, LENIENT), parsePath(pathText)];
        return json === undefined || path === undefined ? null : evaluateJsonPath(json, path);
      };
      return {
        inputs: [STRING, STRING],
        returns: STRING,
        run,
        returnsNull: true,
        infallible: true,
      };
    },
  },
  {
    kind: 'generator',
    name: 'json_tuple',
    parameters: [{ name: 'json' }, { name: 'keys', variadic: true }],
    description: "One row, with the text of each key's value in columns `c0` and so on.",
    examples: [{ sql: `SELECT json_tuple(${SAMPLE}, 'lows', 'city')`, result: '[-7,-2] | Oslo' }],
    bind(args) {
      const inputs = typesOf(args);
      if (inputs.some(({ kind }) => kind !== 'string')) {
        throw typeMismatch('NON_STRING_TYPE', 'Every argument of `json_tuple` must be a STRING.');
      }
      return { inputs, fields: inputs.slice(1).map((_, i) => field(`c${i}`, STRING)), run: tuple };
    },
  },
  ofDocument(INT, (json) => (isJsonArray(json) ? json.length : null), {
    name: 'json_array_length',
    description: 'The number of elements of a JSON array. Null for any other text.',
    examples: [{ sql: "json_array_length('[7, [8, 9]]')", result: '2' }],
  }),
  ofDocument(arrayType(STRING), (json) => (json instanceof JsonObject ? json.keys : null), {
    name: 'json_object_keys',
    description: 'The keys of a JSON object. Null for any other text.',
    examples: [{ sql: `json_object_keys(${SAMPLE})`, result: '[city, lows]' }],
  }),
];
