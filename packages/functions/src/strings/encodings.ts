/** Between strings and binary. */
import { SparkError } from '@firesteel/base';
import { BINARY, BOOLEAN, STRING, type Value } from '@firesteel/columnar';
import { scalar, type BindContext, type TypedKernel } from '../binding/declare';
import { quoted, typeMismatch } from '../binding/errors';
import { orNull } from '../binding/invoke';
import { checkArguments } from '../binding/parameters';
import { alternate } from '../collections/elements';
import type { FunctionDefinition } from '../definition';
import { bytesOfHex } from '../math/radix';
import { decodeBase32, decodeBase64, encodeBase32 } from './bases';
import { asBuffer } from './bytes';
import { CHARSET_NAMES, decode, encode, repairUtf8 } from './charsets';

const TEXT = { name: 'str', type: STRING };
const BYTES = { name: 'bin', type: BINARY };
const CHARSET = { name: 'charset', type: STRING };
const TEXT_AND_FORMAT = [TEXT, { name: 'format', type: STRING, optional: true, constant: true }];

const FORMATS = new Map<string, (text: string) => Uint8Array | null | undefined>([
  ['hex', bytesOfHex],
  ['base64', decodeBase64],
  ['utf-8', (text) => encode(text, 'UTF-8')],
  ['utf8', (text) => encode(text, 'UTF-8')],
]);

function formatNamed(name: string): (text: string) => Uint8Array | null | undefined {
  const read = FORMATS.get(name.toLowerCase());
  if (read) return read;
  const reason = `The format of \`to_binary\` is hex, base64 or utf-8, not ${quoted(name)}.`;
  throw typeMismatch('INVALID_ARG_VALUE', reason);
}

function toBinary(text: string, format = 'hex'): Uint8Array {
  const bytes = formatNamed(format)(text);
  if (bytes) return bytes;
  throw new SparkError(
    'CONVERSION_INVALID_INPUT',
    `${quoted(text)} is not valid ${format}. Use \`try_to_binary\` to get NULL instead.`,
  );
}

function bindToBinary({ args }: BindContext): TypedKernel {
  const format = args[1]?.constant?.value;
  if (typeof format === 'string') formatNamed(format);
  return { returns: BINARY, run: toBinary };
}

function validated(text: string): Value {
  if (text.isWellFormed()) return text;
  throw new SparkError(
    'INVALID_UTF8_STRING',
    `${quoted(repairUtf8(text))} is not valid UTF-8. Use \`make_valid_utf8\` to repair it.`,
  );
}

const NOT_UTF8 = "X'6F6BFF'";

export const encodingFunctions: readonly FunctionDefinition[] = [
  scalar({
    name: 'encode',
    parameters: [TEXT, CHARSET],
    description: `The string's bytes in one of ${CHARSET_NAMES}.`,
    examples: [{ sql: "hex(encode('né', 'ISO-8859-1'))", result: '6EE9' }],
    returns: BINARY,
    run: encode,
  }),
  {
    kind: 'macro',
    name: 'decode',
    parameters: [{ name: 'expr' }, { name: 'args', variadic: true }],
    description:
      'With two arguments, the string that a binary holds in a character set of `encode`. With ' +
      'more, the result that follows the first search value equal to `expr`, or a last default.',
    examples: [
      { sql: "decode(X'6EE9', 'ISO-8859-1')", result: 'né' },
      { sql: "decode('b', 'a', 'ash', 'b', 'birch', 'other')", result: 'birch' },
    ],
    expand([subject, ...rest], builder) {
      if (rest.length === 1) {
        checkArguments('decode', [subject, ...rest], [BINARY, STRING], builder);
        return builder.call('decode_bytes', subject, ...rest);
      }
      const [searches, results] = alternate(rest);
      const branches = results.map(
        (result, i) => [builder.compare('<=>', subject, searches[i]), result] as const,
      );
      return builder.when(branches, searches[results.length] ?? builder.literal(STRING, null));
    },
  },
  scalar({
    name: 'decode_bytes',
    internal: true,
    parameters: [BYTES, CHARSET],
    description: '`decode` with two arguments.',
    examples: [],
    returns: STRING,
    run: decode,
  }),
  scalar({
    name: 'base64',
    parameters: [BYTES],
    description: 'The bytes in base 64, in lines of 76 characters.',
    examples: [{ sql: "base64('flint')", result: 'ZmxpbnQ=' }],
    returns: STRING,
    run: (bytes: Uint8Array) =>
      asBuffer(bytes)
        .toString('base64')
        .replace(/.{76}(?!$)/g, '$&\r\n'),
    infallible: true,
  }),
  scalar({
    name: 'unbase64',
    parameters: [TEXT],
    description:
      'The bytes that the base 64 stands for. Characters outside its alphabet are ignored.',
    examples: [{ sql: "unbase64('ZmxpbnQ=')", result: 'flint' }],
    returns: BINARY,
    run: (text: string) => toBinary(text.replace(/[^A-Za-z\d+/=]/g, ''), 'base64'),
  }),
  scalar({
    name: 'to_base32',
    parameters: [BYTES],
    description: 'The bytes in base 32.',
    examples: [{ sql: "to_base32('ox')", result: 'N54A====' }],
    returns: STRING,
    run: encodeBase32,
    infallible: true,
  }),
  scalar({
    name: 'from_base32',
    parameters: [TEXT],
    description:
      'The bytes that the base 32 stands for. Characters outside its alphabet are ignored.',
    examples: [{ sql: "from_base32('N54A====')", result: 'ox' }],
    returns: BINARY,
    run: decodeBase32,
    infallible: true,
  }),
  scalar({
    name: 'to_binary',
    parameters: TEXT_AND_FORMAT,
    description:
      'The bytes that the string stands for in `hex` (the default), `base64` or `utf-8`.',
    examples: [{ sql: "to_binary('6F78')", result: 'ox' }],
    bind: bindToBinary,
  }),
  scalar({
    name: 'try_to_binary',
    parameters: TEXT_AND_FORMAT,
    description: 'As `to_binary`, but null for a string or a format that is not valid.',
    examples: [{ sql: "try_to_binary('6F7?')", result: 'NULL' }],
    ...orNull({ returns: BINARY, run: toBinary }),
  }),
  scalar({
    name: 'is_valid_utf8',
    parameters: [TEXT],
    description: "Whether the string's bytes are valid UTF-8.",
    examples: [{ sql: `is_valid_utf8(${NOT_UTF8})`, result: 'false' }],
    returns: BOOLEAN,
    run: (text: string) => text.isWellFormed(),
    infallible: true,
  }),
  scalar({
    name: 'make_valid_utf8',
    parameters: [TEXT],
    description: 'The string with U+FFFD in place of bytes that are not valid UTF-8.',
    examples: [{ sql: `hex(make_valid_utf8(${NOT_UTF8}))`, result: '6F6BEFBFBD' }],
    returns: STRING,
    run: repairUtf8,
    infallible: true,
  }),
  scalar({
    name: 'validate_utf8',
    parameters: [TEXT],
    description: 'The string itself. It is an error if it is not valid UTF-8.',
    examples: [{ sql: "validate_utf8(X'6F6B')", result: 'ok' }],
    returns: STRING,
    run: validated,
  }),
  scalar({
    name: 'try_validate_utf8',
    parameters: [TEXT],
    description: 'The string itself, or null if it is not valid UTF-8.',
    examples: [{ sql: `try_validate_utf8(${NOT_UTF8})`, result: 'NULL' }],
    ...orNull({ returns: STRING, run: validated }),
  }),
];
