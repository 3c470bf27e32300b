/** Filling strings and binaries to a length. */
import { BINARY, INT, STRING, Utf8, type DataType, type Value } from '@firesteel/columnar';
import { expectTypes, type TypedKernel } from '../binding/declare';
import type { Documentation } from '../binding/parameters';
import type { FunctionDefinition } from '../definition';
import { checkLength, textOrBytes } from './joining';
import { characterCount, skipCharacters, SpanBuilder } from './spans';

/** How far the first `length` items of a span reach, and how many of them there are. */
type Measure = (span: Utf8, length: number) => [end: number, count: number];

const inCharacters: Measure = (span, length) => [
  skipCharacters(span.bytes, span.start, span.end, length),
  Math.min(characterCount(span), length),
];

const inBytes: Measure = ({ start, end }, length) => {
  const count = Math.min(end - start, length);
  return [start + count, count];
};

function padder(
  side: 'start' | 'end',
  measure: Measure,
): (text: Utf8, length: number, pad: Utf8) => Utf8 {
  const builder = new SpanBuilder();
  const append = (span: Utf8, length: number): number => {
    const [end, count] = measure(span, length);
    builder.append(new Utf8(span.bytes, span.start, end));
    return count;
  };
  return (text, given, pad) => {
    const length = Math.max(given, 0);
    checkLength('pad', length);
    builder.clear();
    let missing = length - (side === 'end' ? append(text, length) : measure(text, length)[1]);
    while (missing > 0 && pad.end > pad.start) missing -= append(pad, missing);
    if (side === 'start') append(text, length);
    return builder.finish();
  };
}

function padKernel(side: 'start' | 'end', type: DataType): TypedKernel {
  if (type === STRING) {
    const [pad, space] = [padder(side, inCharacters), Utf8.from(' ')];
    const run = (text: Utf8, length: number, filler = space): Utf8 => pad(text, length, filler);
    return { returns: STRING, run, takesUtf8: true, returnsUtf8: true };
  }
  const pad = padder(side, inBytes);
  const run = (bytes: Uint8Array, length: number, filler = Uint8Array.of(0)): Value => {
    const padded = pad(new Utf8(bytes), length, new Utf8(filler));
    return padded.bytes.slice(0, padded.end);
  };
  return { returns: BINARY, run };
}

function padding(side: 'start' | 'end', documentation: Documentation): FunctionDefinition {
  return {
    ...documentation,
    kind: 'scalar',
    parameters: [{ name: 'str' }, { name: 'len' }, { name: 'pad', optional: true }],
    display: ([text, length, pad], name, _, types) =>
      `${name}(${text}, ${length}, ${pad ?? (types?.[0].kind === 'binary' ? "X'00'" : ' ')})`,
    bind(args) {
      const returns = textOrBytes(args.toSpliced(1, 1));
      const inputs = expectTypes(documentation.name, args, [returns, INT, returns]);
      return { inputs, ...padKernel(side, returns) };
    },
  };
}

export const paddingFunctions: readonly FunctionDefinition[] = [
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
