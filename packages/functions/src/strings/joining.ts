/** Putting strings together. */
import { SparkError } from '@firesteel/base';
import {
  arrayType,
  BINARY,
  INT,
  STRING,
  type DataType,
  type ListValue,
  type Utf8,
  type Value,
} from '@firesteel/columnar';
import { expectCommonType, expectTypes, scalar, type TypedKernel } from '../binding/declare';
import { typeMismatch } from '../binding/errors';
import { typesOf, type Documentation } from '../binding/parameters';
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
function textOrBytes(args: readonly Argument[]): DataType {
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

/** What `pad` adds to reach `size` items: its own, over and over. */
function filling<T>(pad: ArrayLike<T>, size: number): T[] {
  checkLength('pad', size);
  return Array.from({ length: pad.length > 0 ? size : 0 }, (_, i) => pad[i % pad.length]);
}

function padding(side: 'start' | 'end', documentation: Documentation): FunctionDefinition {
  const padded = <T>(items: T[], length: number, pad: ArrayLike<T>): T[] => {
    if (length <= items.length) return items.slice(0, Math.max(length, 0));
    const added = filling(pad, length - items.length);
    return side === 'start' ? added.concat(items) : items.concat(added);
  };
  const padText = (text: string, length: number, pad = ' '): Value =>
    padded([...text], length, [...pad]).join('');
  const padBytes = (bytes: Uint8Array, length: number, pad = Uint8Array.of(0)): Value =>
    Uint8Array.from(padded([...bytes], length, pad));
  return {
    ...documentation,
    kind: 'scalar',
    parameters: [{ name: 'str' }, { name: 'len' }, { name: 'pad', optional: true }],
    display: ([text, length, pad], name, _, types) =>
      `${name}(${text}, ${length}, ${pad ?? (types?.[0].kind === 'binary' ? "X'00'" : ' ')})`,
    bind(args) {
      const returns = textOrBytes(args.toSpliced(1, 1));
      const inputs = expectTypes(documentation.name, args, [returns, INT, returns]);
      return { inputs, returns, run: returns === STRING ? padText : padBytes };
    },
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
    returns: STRING,
    run(separator: string | null, ...parts: (string | null | (string | null)[])[]) {
      const present = parts.flat().filter((part) => part !== null);
      return separator === null ? null : present.join(separator);
    },
    takesNulls: true,
    infallible: true,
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
  padding('start', {
    name: 'lpad',
    description:
      'A string or binary cut to `len`, or filled to it on the left with `pad`: by default, ' +
      'spaces or zero bytes.',
    examples: [{ sql: "lpad('7', 3, '0')", result: '007' }],
  }),
  padding('end', {
    name: 'rpad',
    description: 'As `lpad`, but filled on the right.',
    examples: [{ sql: "rpad('wait', 7, '.')", result: 'wait...' }],
  }),
];
