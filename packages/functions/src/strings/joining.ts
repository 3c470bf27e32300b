/** Putting strings together. */
import { SparkError } from '@firesteel/base';
import {
  arrayType,
  BINARY,
  INT,
  STRING,
  Utf8,
  type DataType,
  type ListValue,
  type Value,
} from '@firesteel/columnar';
import { expectCommonType, expectTypes, scalar, type TypedKernel } from '../binding/declare';
import { typeMismatch } from '../binding/errors';
import { typesOf } from '../binding/parameters';
import type { Argument, FunctionDefinition, ScalarBinding } from '../definition';
import { joinBytes } from './bytes';
import { spanKernel } from './cutting';
import { SpanBuilder } from './spans';

/** Well under the longest string that V8 can make. */
const MAX_LENGTH = 2 ** 28;

export function checkLength(name: string, length: number): void {
  if (length <= MAX_LENGTH) return;
  throw new SparkError(
    'EXCEED_LIMIT_LENGTH',
    `\`${name}\` would give ${length} characters, and the limit is ${MAX_LENGTH}.`,
  );
}

function repeat(text: string, count: number): string {
  checkLength('repeat', text.length * count);
  return text.repeat(Math.max(count, 0));
}

/** BINARY if every argument is, and STRING otherwise. */
export function textOrBytes(args: readonly Argument[]): DataType {
  return args.length > 0 && args.every(({ type }) => type.kind === 'binary') ? BINARY : STRING;
}

function concatSpans(): TypedKernel {
  const builder = new SpanBuilder();
  return spanKernel(() => (...parts: Utf8[]) => {
    builder.clear();
    for (let i = 0; i < parts.length; i++) builder.append(parts[i]);
    return builder.finish();
  });
}

function bindConcat(args: readonly Argument[]): ScalarBinding {
  const types = typesOf(args);
  if (types.some(({ kind }) => kind === 'array')) {
    if (types.some(({ kind }) => kind !== 'array')) {
      throw typeMismatch('DATA_DIFF_TYPES', '`concat` joins arrays only to other arrays.');
    }
    const returns = expectCommonType('concat', types);
    const run = (...lists: ListValue[]): Value => lists.flat(1);
    return { inputs: types.map(() => returns), returns, run, infallible: true };
  }
  const type = textOrBytes(args);
  const inputs = expectTypes('concat', args, [type]);
  if (type === STRING) return { inputs, ...concatSpans() };
  const run = (...parts: Uint8Array[]): Value => joinBytes(parts);
  return { inputs, returns: BINARY, run, infallible: true };
}

function choose(index: number | null, ...choices: Value[]): Value {
  if (index === null) return null;
  if (index >= 1 && index <= choices.length) return choices[index - 1];
  throw new SparkError(
    'INVALID_ARRAY_INDEX',
    `\`elt\` has ${choices.length} inputs, counted from 1, and was asked for number ${index}.`,
  );
}

type Part = Utf8 | null | readonly (string | null)[];

function separatedKernel(): TypedKernel {
  const builder = new SpanBuilder();
  const run = (separator: Utf8 | null, ...parts: Part[]): Utf8 | null => {
    if (separator === null) return null;
    let count = 0;
    const add = (text: Utf8): void => {
      if (count++ > 0) builder.append(separator);
      builder.append(text);
    };
    builder.clear();
    for (const part of parts) {
      if (part instanceof Utf8) add(part);
      else for (const element of part ?? []) if (element !== null) add(Utf8.from(element));
    }
    return builder.finish();
  };
  return {
    returns: STRING,
    run,
    takesUtf8: true,
    returnsUtf8: true,
    takesNulls: true,
    infallible: true,
  };
}

export const joiningFunctions: readonly FunctionDefinition[] = [
  {
    kind: 'scalar',
    name: 'concat',
    parameters: [{ name: 'cols', optional: true, variadic: true }],
    description: 'Strings, binaries or arrays, end to end. Null if any is null. Also `a || b`.',
    examples: [
      { sql: "concat('route ', 66)", result: 'route 66' },
      { sql: 'array(7) || array(8, 9)', result: '[7, 8, 9]' },
    ],
    bind: bindConcat,
  },
  scalar({
    name: 'concat_ws',
    parameters: [
      { name: 'sep', type: STRING },
      { name: 'strs', type: [STRING, arrayType(STRING)], optional: true, variadic: true },
    ],
    description: 'Strings, and the elements of arrays, joined by `sep`. Nulls are left out.',
    examples: [{ sql: "concat_ws('-', 'a', NULL, array('b', 'c'))", result: 'a-b-c' }],
    bind: separatedKernel,
  }),
  {
    kind: 'scalar',
    name: 'elt',
    parameters: [{ name: 'n' }, { name: 'inputs', variadic: true }],
    description: 'The `n`th of the inputs, from 1, as a string unless all are binary.',
    examples: [{ sql: "elt(3, 'gold', 'silver', 'bronze')", result: 'bronze' }],
    bind(args) {
      const returns = textOrBytes(args.slice(1));
      const inputs = expectTypes('elt', args, [INT, returns]);
      return { inputs, returns, run: choose, takesNulls: true };
    },
  },
  scalar({
    name: 'repeat',
    parameters: [
      { name: 'str', type: STRING },
      { name: 'n', type: INT },
    ],
    description: 'The string, `n` times over.',
    examples: [{ sql: "repeat('la', 3)", result: 'lalala' }],
    returns: STRING,
    run: repeat,
  }),
  scalar({
    name: 'space',
    parameters: [{ name: 'n', type: INT }],
    description: 'A string of `n` spaces.',
    examples: [{ sql: "'[' || space(3) || ']'", result: '[   ]' }],
    returns: STRING,
    run: (count: number) => repeat(' ', count),
  }),
];
