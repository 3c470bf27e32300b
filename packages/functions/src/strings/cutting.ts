/** Measuring strings, and taking parts of them. */
import { BINARY, INT, STRING, Utf8, type DataType } from '@firesteel/columnar';
import { scalar, type TypedKernel } from '../binding/declare';
import { typeMismatch } from '../binding/errors';
import { byDefault, type Documentation } from '../binding/parameters';
import type { FunctionDefinition } from '../definition';
import { joinBytes } from './bytes';
import { characterCount, SpanBuilder, startIndex, substring } from './spans';

const TO_THE_END = 2 ** 31 - 1;
const TEXT_OR_BYTES = [STRING, BINARY];

function measure(
  ofSpan: (span: Utf8) => number,
  perByte: number,
  documentation: Documentation,
): FunctionDefinition {
  return scalar({
    ...documentation,
    parameters: [{ name: 'expr', type: TEXT_OR_BYTES }],
    bind: ({ inputs: [type] }) => ({
      returns: INT,
      run: type.kind === 'string' ? ofSpan : (bytes: Uint8Array) => perByte * bytes.length,
      takesUtf8: true,
      infallible: true,
    }),
  });
}

function sliceBytes(bytes: Uint8Array, position: number, length: number): Uint8Array {
  const first = startIndex(position, bytes.length);
  return bytes.subarray(Math.max(first, 0), Math.max(first + length, 0));
}

/** A kernel whose result is a span. `make` gets one that it may reuse for every row. */
export function spanKernel(make: (result: Utf8) => (...args: never[]) => Utf8): TypedKernel {
  const run = make(new Utf8());
  return { returns: STRING, run, takesUtf8: true, returnsUtf8: true, infallible: true };
}

function bindSubstring(type: DataType): TypedKernel {
  if (type.kind === 'binary') return { returns: BINARY, run: sliceBytes, infallible: true };
  return spanKernel((result) => (text: Utf8, position: number, length: number) => {
    return substring(text, position, length, result);
  });
}

function overlayBytes(
  bytes: Uint8Array,
  insert: Uint8Array,
  position: number,
  length: number,
): Uint8Array {
  const after = position + (length < 0 ? insert.length : length);
  const rest = sliceBytes(bytes, after, TO_THE_END);
  return joinBytes([sliceBytes(bytes, 1, position - 1), insert, rest]);
}

function overlayKernel(): TypedKernel {
  const builder = new SpanBuilder();
  return spanKernel((part) => (text: Utf8, insert: Utf8, position: number, length: number) => {
    const after = position + (length < 0 ? characterCount(insert) : length);
    builder.clear();
    builder.append(substring(text, 1, position - 1, part));
    builder.append(insert);
    builder.append(substring(text, after, TO_THE_END, part));
    return builder.finish();
  });
}

export const cuttingFunctions: readonly FunctionDefinition[] = [
  measure(characterCount, 1, {
    name: 'length',
    aliases: ['len', 'char_length', 'character_length'],
    description: 'The number of characters (code points) in a string, or of bytes in a binary.',
    examples: [{ sql: "length('größe')", result: '5' }],
  }),
  measure(({ start, end }) => end - start, 1, {
    name: 'octet_length',
    description: 'The number of bytes. Strings are UTF-8.',
    examples: [{ sql: "octet_length('größe')", result: '7' }],
  }),
  measure(({ start, end }) => 8 * (end - start), 8, {
    name: 'bit_length',
    description: 'The number of bits.',
    examples: [{ sql: "bit_length('ox')", result: '16' }],
  }),
  scalar({
    name: 'substring',
    aliases: ['substr'],
    parameters: [
      { name: 'str', type: TEXT_OR_BYTES },
      { name: 'pos', type: INT },
      { name: 'len', type: INT, ...byDefault(TO_THE_END) },
    ],
    description:
      'Up to `len` characters or bytes from `pos`, which counts from 1, or back from -1. Also ' +
      '`substring(str FROM pos FOR len)`.',
    examples: [{ sql: "substring('tinderbox', -3, 2)", result: 'bo' }],
    bind: ({ inputs }) => bindSubstring(inputs[0]),
  }),
  {
    kind: 'macro',
    name: 'left',
    parameters: [{ name: 'str' }, { name: 'len' }],
    description: 'The first `len` characters or bytes.',
    examples: [{ sql: "left('tinderbox', 3)", result: 'tin' }],
    expand: ([text, length], builder) =>
      builder.call('substring', text, builder.literal(INT, 1), length),
  },
  scalar({
    name: 'right',
    parameters: [
      { name: 'str', type: STRING },
      { name: 'len', type: INT },
    ],
    description: 'The last `len` characters.',
    examples: [{ sql: "right('tinderbox', 3)", result: 'box' }],
    bind: () =>
      spanKernel((result) => (text: Utf8, length: number) => {
        return substring(text, -length, length, result);
      }),
  }),
  scalar({
    name: 'overlay',
    parameters: [
      { name: 'input', type: TEXT_OR_BYTES },
      { name: 'replace', type: TEXT_OR_BYTES },
      { name: 'pos', type: INT },
      { name: 'len', type: INT, ...byDefault(-1) },
    ],
    description:
      '`input` with `replace` in place of the `len` characters or bytes from `pos`: by default, ' +
      'as many as it has. Also `overlay(input PLACING replace FROM pos FOR len)`.',
    examples: [{ sql: "overlay('tinderbox' PLACING 'fox' FROM 7)", result: 'tinderfox' }],
    bind({ inputs: [input, insert] }) {
      if (input.kind !== insert.kind) {
        throw typeMismatch('DATA_DIFF_TYPES', '`overlay` takes two strings or two binaries.');
      }
      if (input.kind === 'string') return overlayKernel();
      return { returns: BINARY, run: overlayBytes, infallible: true };
    },
  }),
];
