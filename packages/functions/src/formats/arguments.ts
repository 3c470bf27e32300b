/** The arguments that the JSON and CSV functions share: options, a schema, and a sample. */
import { SparkError } from '@firesteel/base';
import { STRING, type DataType, type MapValue, type Value } from '@firesteel/columnar';
import { expectStrictly } from '../binding/declare';
import { quoted, sqlTypeName } from '../binding/errors';
import {
  displayFirst,
  expectExactly,
  expectNotNull,
  typesOf,
  type Documentation,
} from '../binding/parameters';
import type { Argument, Environment, FunctionDefinition } from '../definition';
import { Options } from './options';
import { typeFromJson } from './json/schema';

export const OPTIONS_PARAMETER = { name: 'options', optional: true, constant: true };

export const MALFORMED_OPTIONS = ['mode', 'columnNameOfCorruptRecord'];

export function optionsOf(
  name: string,
  argument: Argument | undefined,
  known: readonly string[],
): Options {
  const subject = `\`${name}\``;
  if (!argument) return new Options(new Map(), known, subject);
  const { type, constant } = argument;
  if (type.kind !== 'map' || !constant?.value) {
    const reason = `The options of ${subject} must be a constant map, such as map('timeZone', 'UTC').`;
    throw new SparkError('INVALID_OPTIONS.NON_MAP_FUNCTION', reason);
  }
  if (type.key.kind !== 'string' || type.value.kind !== 'string') {
    const reason = `The options of ${subject} must be MAP<STRING, STRING>, not ${sqlTypeName(type)}.`;
    throw new SparkError('INVALID_OPTIONS.NON_STRING_TYPE', reason);
  }
  const { keys, values } = constant.value as MapValue;
  const entries = keys.flatMap((key, i): [string, string][] =>
    values[i] === null ? [] : [[String(key).toLowerCase(), String(values[i])]],
  );
  return new Options(new Map(entries), known, subject);
}

/** A record's value, in which whatever did not fit is null, and why it did not. */
export interface Reading {
  readonly value: Value;
  readonly fault?: string;
}

/** Applies the options for malformed records. */
function settling(
  name: string,
  type: DataType,
  options: Options,
): (text: string, reading: Reading) => Value {
  const mode = options.choice('mode', ['PERMISSIVE', 'FAILFAST', 'DROPMALFORMED']);
  if (mode === 'DROPMALFORMED') {
    const reason = `\`${name}\` gives a value for every row, so its mode cannot be DROPMALFORMED.`;
    throw new SparkError('PARSE_MODE_UNSUPPORTED', reason);
  }
  const corruptColumn = corruptColumnOf(options);
  return (text, { value, fault }) => {
    if (fault === undefined) return value;
    if (mode === 'FAILFAST') {
      throw new SparkError(
        'MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION',
        `\`${name}\` cannot read ${quoted(text)}: ${fault}. With the mode PERMISSIVE, it gives nulls.`,
      );
    }
    if (type.kind !== 'struct') return value;
    return type.fields.map((each, i) => {
      if (each.name === corruptColumn && each.type.kind === 'string') return text;
      return (value as Value[] | null)?.[i] ?? null;
    });
  };
}

export function corruptColumnOf(options: Options): string {
  return options.text('columnNameOfCorruptRecord') ?? '_corrupt_record';
}

interface ReaderDeclaration extends Documentation {
  readonly options: readonly string[];
  readonly display?: FunctionDefinition['display'];
  readonly reader: (
    type: DataType,
    options: Options,
    environment: Environment,
  ) => (text: string) => Reading;
}

/**
 * A function of text, a schema and options. A macro parses the schema, which only the analyzer can
 * do, and passes it to an internal function as the type of a null.
 */
export function readingFunctions(declaration: ReaderDeclaration): FunctionDefinition[] {
  const { name, description, examples, display = displayFirst(1) } = declaration;
  const parameters = [{ name: 'text' }, { name: 'schema' }, OPTIONS_PARAMETER];
  const typedName = `${name}_typed`;
  const macro: FunctionDefinition = {
    kind: 'macro',
    name,
    parameters: [{ name: 'text' }, { name: 'schema' }, { name: 'options', optional: true }],
    description,
    examples,
    display,
    expand([text, schema, ...options], builder) {
      const ddl = builder.constantOf(schema)?.value;
      if (typeof ddl !== 'string') {
        const reason = `The schema of \`${name}\` must be a constant string, such as 'id INT, name STRING'.`;
        throw new SparkError('INVALID_SCHEMA.NON_STRING_LITERAL', reason);
      }
      const parse = (source: string): DataType => builder.parseType(source);
      const type = ddl.trimStart().startsWith('{') ? typeFromJson(ddl, parse) : parse(ddl);
      return builder.call(typedName, text, builder.literal(type, null), ...options);
    },
  };
  const typed: FunctionDefinition = {
    kind: 'scalar',
    name: typedName,
    internal: true,
    parameters,
    description: `\`${name}\` once its schema is parsed.`,
    examples: [],
    bind(args, environment) {
      const [textType, returns, ...rest] = typesOf(args);
      expectStrictly(name, 0, textType, STRING);
      const options = optionsOf(name, args[2], declaration.options);
      const read = declaration.reader(returns, options, environment);
      const settle = settling(name, returns, options);
      const run = (text: string | null): Value => (text === null ? null : settle(text, read(text)));
      return { inputs: [STRING, returns, ...rest], returns, run, takesNulls: true };
    },
  };
  return [macro, typed];
}

interface InferenceDeclaration extends Documentation {
  readonly options: readonly string[];
  readonly infer: (text: string, options: Options, environment: Environment) => DataType;
}

/** A function that gives the schema of a constant sample, as DDL. */
export function inferringFunction({
  options,
  infer,
  ...documentation
}: InferenceDeclaration): FunctionDefinition {
  const { name } = documentation;
  return {
    ...documentation,
    kind: 'scalar',
    parameters: [{ name: 'sample', constant: true }, OPTIONS_PARAMETER],
    display: displayFirst(1),
    bind(args, environment) {
      expectNotNull(name, 'sample', args[0].constant?.value);
      expectExactly(name, 0, args[0].type, STRING);
      const given = optionsOf(name, args[1], options);
      const run = (text: string): Value => sqlTypeName(infer(text, given, environment));
      return { inputs: typesOf(args), returns: STRING, run };
    },
  };
}
