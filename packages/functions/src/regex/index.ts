/** The functions of regular expressions, which are written in Java's syntax. */
import {
  arrayType,
  BOOLEAN,
  INT,
  mapType,
  STRING,
  type DataType,
  type Value,
} from '@firesteel/columnar';
import { scalar, type BindContext, type TypedKernel } from '../binding/declare';
import { rememberLast } from '../binding/invoke';
import { byDefault, expectAtLeast } from '../binding/parameters';
import { buildMap } from '../collections/elements';
import type { FunctionDefinition } from '../definition';
import { offsetOf, positionAt } from '../strings/searching';
import { allMatches, firstMatch, groupText, replacer, split } from './matches';
import { translateRegex, type JavaRegex } from './translate';

const TEXT_AND_PATTERN = [
  { name: 'str', type: STRING },
  { name: 'regexp', type: STRING },
];

/** Binds a function of a string, a pattern and perhaps a number. */
function matching(
  returns: DataType,
  use: (regex: JavaRegex, text: string, number: number) => Value,
): () => TypedKernel {
  return () => {
    const translate = rememberLast(translateRegex);
    const run = (text: string, pattern: string, number: number): Value =>
      use(translate(pattern), text, number);
    return { returns, run };
  };
}

function bindTest({ args: [, { constant }] }: BindContext): TypedKernel {
  const test = ({ expression }: JavaRegex, text: string): boolean => {
    expression.lastIndex = 0;
    return expression.test(text);
  };
  if (typeof constant?.value !== 'string') return matching(BOOLEAN, test)();
  const regex = translateRegex(constant.value);
  return { returns: BOOLEAN, run: (text: string) => test(regex, text), infallible: true };
}

function bindReplace({ args }: BindContext): TypedKernel {
  const given = args[3].constant?.value;
  if (typeof given === 'number') expectAtLeast('regexp_replace', 'position', given, 1);
  const replacerFor = rememberLast((pattern: string) => {
    const regex = translateRegex(pattern);
    return rememberLast((replacement: string) => replacer(regex, replacement));
  });
  const run = (text: string, pattern: string, replacement: string, position: number): Value => {
    const start = offsetOf(text, position);
    if (start > 0 && start >= text.length) return text;
    return text.slice(0, start) + replacerFor(pattern)(replacement)(text.slice(start));
  };
  return { returns: STRING, run };
}

function bindToMap(): TypedKernel {
  const [between, within] = [rememberLast(translateRegex), rememberLast(translateRegex)];
  const run = (text: string, pairDelimiter: string, keyDelimiter: string): Value => {
    const pairs = split(between(pairDelimiter), text, 0).map((pair) =>
      split(within(keyDelimiter), pair, 2),
    );
    return buildMap(
      pairs.map(([key]) => key),
      pairs.map(([, value]) => value ?? null),
    );
  };
  return { returns: mapType(STRING, STRING), run };
}

const SIZES = "'8x10 or 11x14'";

export const regexFunctions: readonly FunctionDefinition[] = [
  scalar({
    name: 'rlike',
    aliases: ['regexp', 'regexp_like'],
    parameters: TEXT_AND_PATTERN,
    description:
      'Whether some part of the string matches. Also `str RLIKE regexp`. Every function here takes ' +
      "Java's syntax, except for `\\G`, `\\X`, `\\N` and Unicode blocks. It is an error " +
      'to read a group that the last round of a repetition skipped, or to refer back to a group ' +
      'that may be either skipped or empty. A repeated part that prefers to match nothing may match more than in Java.',
    examples: [{ sql: "'Tinderbox' RLIKE '(?i)^tin.++$'", result: 'true' }],
    display: (args, name) => `${name.toUpperCase()}(${args.join(', ')})`,
    bind: bindTest,
  }),
  scalar({
    name: 'regexp_count',
    parameters: TEXT_AND_PATTERN,
    description: 'The number of matches.',
    examples: [{ sql: `regexp_count(${SIZES}, '[0-9]+')`, result: '4' }],
    bind: matching(INT, (regex, text) => allMatches(regex, text).length),
  }),
  scalar({
    name: 'regexp_instr',
    parameters: [...TEXT_AND_PATTERN, { name: 'idx', type: INT, ...byDefault(0) }],
    description: 'Where the first match starts, from 1, or 0. As in Spark, `idx` has no effect.',
    examples: [{ sql: `regexp_instr(${SIZES}, '[a-z]{2}')`, result: '6' }],
    bind: matching(INT, (regex, text) => positionAt(text, firstMatch(regex, text)?.index ?? -1)),
  }),
  scalar({
    name: 'regexp_substr',
    parameters: TEXT_AND_PATTERN,
    description: 'The first match. Null if there is none, or it is empty.',
    examples: [{ sql: `regexp_substr(${SIZES}, 'x[0-9]+')`, result: 'x10' }],
    bind: () => ({
      ...matching(STRING, (regex, text) => firstMatch(regex, text)?.[0] || null)(),
      returnsNull: true,
    }),
  }),
  scalar({
    name: 'regexp_extract',
    parameters: [...TEXT_AND_PATTERN, { name: 'idx', type: INT, ...byDefault(1) }],
    description: 'Group `idx` of the first match, where 0 is all of it. Empty if there is none.',
    examples: [{ sql: `regexp_extract(${SIZES}, r'(\\d+)x(\\d+)', 2)`, result: '10' }],
    bind: matching(STRING, (regex, text, group) => {
      const match = firstMatch(regex, text);
      return match ? groupText(regex, match, group) : '';
    }),
  }),
  scalar({
    name: 'regexp_extract_all',
    parameters: [...TEXT_AND_PATTERN, { name: 'idx', type: INT, ...byDefault(1) }],
    description: 'Group `idx` of every match.',
    examples: [{ sql: `regexp_extract_all(${SIZES}, r'(\\d+)x')`, result: '[8, 11]' }],
    bind: matching(arrayType(STRING), (regex, text, group) =>
      allMatches(regex, text).map((match) => groupText(regex, match, group)),
    ),
  }),
  scalar({
    name: 'regexp_replace',
    parameters: [
      ...TEXT_AND_PATTERN,
      { name: 'rep', type: STRING },
      { name: 'position', type: INT, constant: true, ...byDefault(1) },
    ],
    description:
      'Replaces every match from `position` on. In `rep`, `$1` and `${name}` stand for groups.',
    examples: [
      { sql: `regexp_replace(${SIZES}, r'(\\d+)x(\\d+)', '$2x$1')`, result: '10x8 or 14x11' },
    ],
    bind: bindReplace,
  }),
  scalar({
    name: 'split',
    parameters: [...TEXT_AND_PATTERN, { name: 'limit', type: INT, ...byDefault(-1) }],
    description: 'The parts between matches: at most `limit` of them, if that is above 0.',
    examples: [{ sql: "split('ash,  elm,oak', ', *')", result: '[ash, elm, oak]' }],
    bind: matching(arrayType(STRING), split),
  }),
  scalar({
    name: 'str_to_map',
    parameters: [
      { name: 'text', type: STRING, strict: true },
      { name: 'pairDelim', type: STRING, strict: true, ...byDefault(',') },
      { name: 'keyValueDelim', type: STRING, strict: true, ...byDefault(':') },
    ],
    description:
      'A map, from text split into pairs by one regular expression, and each by another.',
    examples: [{ sql: "str_to_map('fe=26;au', ';', '=')", result: '{fe -> 26, au -> null}' }],
    bind: bindToMap,
  }),
];
