/** Changing the characters of a string. */
import { BINARY, STRING, Utf8, type ListValue, type Value } from '@firesteel/columnar';
import { scalar, type TypedKernel, type TypedParameter } from '../binding/declare';
import { quoted, typeMismatch } from '../binding/errors';
import { rememberLast } from '../binding/invoke';
import { byDefault, type Documentation } from '../binding/parameters';
import type { FunctionDefinition } from '../definition';
import { spanKernel } from './cutting';
import { SpanBuilder } from './spans';

const TEXT = { name: 'str', type: STRING };
const SPACE = 0x20;
/** The bit in which an ASCII letter differs from its other case. */
const CASE_BIT = 0x20;

/** ASCII is changed in place. `change` is for all other text. */
function caseKernel(firstLetter: 'a' | 'A', change: (text: string) => string): TypedKernel {
  const builder = new SpanBuilder();
  const first = firstLetter.charCodeAt(0);
  return spanKernel(() => (text: Utf8) => {
    builder.clear();
    builder.append(text);
    const result = builder.finish();
    const { bytes, end } = result;
    for (let at = 0; at < end; at++) {
      const byte = bytes[at];
      if (byte >= 0x80) return Utf8.from(change(text.toString()));
      if (byte >= first && byte < first + 26) bytes[at] = byte ^ CASE_BIT;
    }
    return result;
  });
}

/** Upper case, but for the few ligatures and digraphs whose title case differs. */
function titleCase(character: string): string {
  const digraph = ['Ǆǅǆ', 'Ǉǈǉ', 'Ǌǋǌ', 'Ǳǲǳ'].find((forms) => forms.includes(character));
  const [first, ...rest] = digraph?.[1] ?? character.toUpperCase();
  return first + rest.join('').toLowerCase();
}

type Side = 'BOTH' | 'LEADING' | 'TRAILING';

function trimSpaces(side: Side): TypedKernel {
  const [trimsStart, trimsEnd] = [side !== 'TRAILING', side !== 'LEADING'];
  return spanKernel((result) => ({ bytes, start, end }: Utf8) => {
    result.bytes = bytes;
    result.start = start;
    result.end = end;
    while (trimsStart && result.start < end && bytes[result.start] === SPACE) result.start++;
    while (trimsEnd && result.end > result.start && bytes[result.end - 1] === SPACE) result.end--;
    return result;
  });
}

function trimCharacters(side: Side): TypedKernel {
  const run = (unwanted: string, text: string): string => {
    let [start, end] = [0, text.length];
    while (side !== 'TRAILING' && start < end) {
      const first = String.fromCodePoint(text.codePointAt(start)!);
      if (!unwanted.includes(first)) break;
      start += first.length;
    }
    while (side !== 'LEADING' && start < end) {
      const size = (text.codePointAt(end - 2) ?? 0) > 0xffff ? 2 : 1;
      if (!unwanted.includes(text.slice(end - size, end))) break;
      end -= size;
    }
    return text.slice(start, end);
  };
  return { returns: STRING, run, infallible: true };
}

/** With two arguments the characters come first, as they do in `trim(BOTH 'x' FROM str)`. */
function trimming(side: Side, documentation: Documentation): FunctionDefinition {
  return scalar({
    ...documentation,
    parameters: [
      { name: 'trimStr', type: STRING },
      { ...TEXT, optional: true },
    ],
    display: ([first, second], name) =>
      second === undefined ? `${name}(${first})` : `TRIM(${side} ${first} FROM ${second})`,
    bind: ({ inputs }) => (inputs.length === 1 ? trimSpaces(side) : trimCharacters(side)),
  });
}

function translator(): (text: string, from: string, to: string) => string {
  const tableFor = rememberLast((from: string) =>
    rememberLast((to: string) => {
      const replacements = [...to];
      // Reversed, so that the first of a repeated character wins.
      return new Map(
        Array.from(from, (each, i) => [each, replacements[i] ?? ''] as const).reverse(),
      );
    }),
  );
  return (text, from, to) => {
    const table = tableFor(from)(to);
    return Array.from(text, (character) => table.get(character) ?? character).join('');
  };
}

function maskParameter(name: string, usual: string | null): TypedParameter {
  return { name, type: STRING, strict: true, constant: true, ...byDefault(usual) };
}

function mask(text: string | null, ...masks: (string | null)[]): Value {
  const masked = text?.replace(/(\p{Lu})|(\p{Ll})|(\p{Nd})|./gsu, (character, ...groups) => {
    const kind = groups.slice(0, 3).findIndex(Boolean);
    return masks.at(kind) ?? character;
  });
  return masked ?? null;
}

export const editingFunctions: readonly FunctionDefinition[] = [
  scalar({
    name: 'upper',
    aliases: ['ucase'],
    parameters: [TEXT],
    description: 'The string in upper case.',
    examples: [{ sql: "upper('Größe')", result: 'GRÖSSE' }],
    bind: () => caseKernel('a', (text) => text.toUpperCase()),
  }),
  scalar({
    name: 'lower',
    aliases: ['lcase'],
    parameters: [TEXT],
    description: 'The string in lower case.',
    examples: [{ sql: "lower('TinderBox')", result: 'tinderbox' }],
    bind: () => caseKernel('A', (text) => text.toLowerCase()),
  }),
  scalar({
    name: 'initcap',
    parameters: [TEXT],
    description: 'The string in lower case, but for its first letter and each one after a space.',
    examples: [{ sql: "initcap('flint AND steel')", result: 'Flint And Steel' }],
    returns: STRING,
    run: (text: string) => text.toLowerCase().replace(/(?<=^| )[^ ]/gu, titleCase),
    infallible: true,
  }),
  trimming('BOTH', {
    name: 'trim',
    description:
      'The last argument without spaces at either end or, if there are two, without the characters ' +
      'of the first. Also `trim(BOTH trimStr FROM str)`, with `LEADING` or `TRAILING` for one end.',
    examples: [{ sql: "trim(BOTH '<>' FROM '<<a>b>')", result: 'a>b' }],
  }),
  trimming('LEADING', {
    name: 'ltrim',
    description: 'As `trim`, at the start only.',
    examples: [{ sql: "ltrim('0', '00700')", result: '700' }],
  }),
  trimming('TRAILING', {
    name: 'rtrim',
    description: 'As `trim`, at the end only.',
    examples: [{ sql: "rtrim('done  ') || '!'", result: 'done!' }],
  }),
  {
    kind: 'macro',
    name: 'btrim',
    parameters: [TEXT, { name: 'trimStr', optional: true }],
    description: 'As `trim`, with the string first.',
    examples: [{ sql: "btrim('**note*', '*')", result: 'note' }],
    expand: (args, builder) => builder.call('trim', ...args.toReversed()),
  },
  scalar({
    name: 'replace',
    parameters: [
      TEXT,
      { name: 'search', type: STRING },
      { name: 'replace', type: STRING, ...byDefault('') },
    ],
    description: 'The string with every occurrence of `search` replaced, or removed.',
    examples: [{ sql: "replace('1.2.3', '.', '::')", result: '1::2::3' }],
    returns: STRING,
    run: (text: string, search: string, replacement: string) =>
      search === '' ? text : text.split(search).join(replacement),
    infallible: true,
  }),
  scalar({
    name: 'translate',
    parameters: [TEXT, { name: 'from', type: STRING }, { name: 'to', type: STRING }],
    description:
      'Replaces each character of `from` with that of `to` in the same place, or with none.',
    examples: [{ sql: "translate('1.234,5', ',.', '.')", result: '1234.5' }],
    bind: () => ({ returns: STRING, run: translator(), infallible: true }),
  }),
  scalar({
    name: 'reverse',
    parameters: [{ name: 'expr', type: [STRING, BINARY, 'array'] }],
    description:
      'The characters of a string, the bytes of a binary or the elements of an array, backwards.',
    examples: [{ sql: "reverse('stressed')", result: 'desserts' }],
    bind: ({ inputs: [returns] }) => ({
      returns,
      run: (items: string | Uint8Array | ListValue) =>
        typeof items === 'string' ? [...items].reverse().join('') : items.toReversed(),
      infallible: true,
    }),
  }),
  scalar({
    name: 'quote',
    parameters: [TEXT],
    description: 'The string in single quotes, with a backslash before each one inside.',
    examples: [{ sql: 'quote("o\'clock")', result: "'o\\'clock'" }],
    returns: STRING,
    run: (text: string) => `'${text.replaceAll("'", "\\'")}'`,
    infallible: true,
  }),
  scalar({
    name: 'mask',
    parameters: [
      { ...TEXT, strict: true },
      maskParameter('upperChar', 'X'),
      maskParameter('lowerChar', 'x'),
      maskParameter('digitChar', 'n'),
      maskParameter('otherChar', null),
    ],
    description:
      'Hides each character behind the one for its kind. A null leaves that kind as it is.',
    examples: [{ sql: "mask('Gate B-12', digitChar => '#')", result: 'Xxxx X-##' }],
    bind({ args }) {
      for (const { constant } of args.slice(1)) {
        const text = constant?.value;
        if (typeof text !== 'string' || [...text].length === 1) continue;
        const reason = `\`mask\` takes single characters, and was given ${quoted(text)}.`;
        throw typeMismatch('INPUT_SIZE_NOT_ONE', reason);
      }
      return { returns: STRING, run: mask, takesNulls: true, infallible: true };
    },
  }),
];
