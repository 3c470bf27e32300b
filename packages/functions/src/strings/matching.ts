/** Predicates on strings: LIKE, and tests for a fixed part. */
import { SparkError } from '@firesteel/base';
import { BINARY, BOOLEAN, encodeUtf8, STRING, Utf8, type Value } from '@firesteel/columnar';
import { expectTypes, scalar, type BindContext } from '../binding/declare';
import { rememberLast } from '../binding/invoke';
import type { Documentation } from '../binding/parameters';
import type { FunctionDefinition, Kernel, ScalarDefinition } from '../definition';
import { compileLike, type Matcher } from './like-pattern';
import { contains, endsWith, Needle, startsWith } from './spans';

const LIKE_PARAMETERS = [
  { name: 'str', type: STRING },
  { name: 'pattern', type: STRING },
  { name: 'escape', type: STRING, optional: true, constant: true },
];

function escapeCharacter(given: Value = '\\'): string {
  if (typeof given === 'string' && [...given].length === 1) return given;
  throw new SparkError('INVALID_ESCAPE_CHAR', 'The escape of LIKE must be a single character.');
}

function likeKernel({ args: [, pattern, escape] }: BindContext): Kernel {
  const character = escapeCharacter(escape?.constant?.value);
  const known = pattern.constant?.value;
  if (typeof known === 'string') {
    return { run: compileLike(known, character), takesUtf8: true, infallible: true };
  }
  const compile = rememberLast((text: string) => compileLike(text, character));
  return { run: (text: Utf8, like: Utf8) => compile(like.toString())(text), takesUtf8: true };
}

function containing(part: string): Matcher {
  const needle = new Needle(encodeUtf8(part));
  return ({ bytes, start, end }) => needle.endOfFirst(bytes, start, end) >= 0;
}

/** `prepare` makes a faster test for a part that is the same on every row. */
function partTest(
  test: (text: Utf8, part: Utf8) => boolean,
  documentation: Documentation,
  prepare?: (part: string) => Matcher,
): ScalarDefinition {
  const predicate = { returns: BOOLEAN, infallible: true };
  return {
    ...documentation,
    kind: 'scalar',
    parameters: [{ name: 'left' }, { name: 'right' }],
    bind(args) {
      if (args.every(({ type }) => type.kind === 'binary')) {
        const run = (bytes: Uint8Array, part: Uint8Array): boolean =>
          test(new Utf8(bytes), new Utf8(part));
        return { ...predicate, inputs: [BINARY, BINARY], run };
      }
      const inputs = expectTypes(documentation.name, args, [STRING]);
      const part = args[1].constant?.value;
      const run = prepare && typeof part === 'string' ? prepare(part) : test;
      return { ...predicate, inputs, run, takesUtf8: true };
    },
  };
}

export const matchingFunctions: readonly FunctionDefinition[] = [
  scalar({
    name: 'like',
    parameters: LIKE_PARAMETERS,
    description:
      'Whether the whole string matches the pattern, in which `_` is any character and `%` any ' +
      'run of them. `escape`, or a backslash, makes either literal. Also `str LIKE pattern`.',
    examples: [
      { sql: "'flint and steel' LIKE 'fl_nt%steel'", result: 'true' },
      { sql: "'50%' LIKE '%!%' ESCAPE '!'", result: 'true' },
    ],
    display: ([text, pattern, escape = '\\']) =>
      `${text} LIKE ${pattern}${escape === '\\' ? '' : ` ESCAPE '${escape}'`}`,
    bind: (context) => ({ returns: BOOLEAN, ...likeKernel(context) }),
  }),
  {
    kind: 'macro',
    name: 'ilike',
    parameters: LIKE_PARAMETERS,
    description: 'As `like`, without regard to case.',
    examples: [{ sql: "'Flint' ILIKE 'fL%'", result: 'true' }],
    display: ([text, pattern]) => `ilike(${text}, ${pattern})`,
    expand: ([text, pattern, ...escape], builder) =>
      builder.call('like', builder.call('lower', text), builder.call('lower', pattern), ...escape),
  },
  partTest(startsWith, {
    name: 'startswith',
    description: 'Whether `left` begins with `right`. Both are strings, or both binary.',
    examples: [{ sql: "startswith('tinderbox', 'tinder')", result: 'true' }],
  }),
  partTest(endsWith, {
    name: 'endswith',
    description: 'Whether `left` ends with `right`. Both are strings, or both binary.',
    examples: [{ sql: "endswith('tinderbox', 'tinder')", result: 'false' }],
  }),
  partTest(
    contains,
    {
      name: 'contains',
      description: 'Whether `right` occurs in `left`. Both are strings, or both binary.',
      examples: [{ sql: "contains('tinderbox', 'derb')", result: 'true' }],
    },
    containing,
  ),
];
