/** Finding a fixed string in another, and splitting by one. Positions count characters, from 1. */
import { SparkError } from '@firesteel/base';
import { arrayType, INT, STRING, type Value } from '@firesteel/columnar';
import { scalar } from '../binding/declare';
import { byDefault } from '../binding/parameters';
import { zeroIndex } from '../collections/elements';
import type { FunctionDefinition } from '../definition';

const TEXT = { name: 'str', type: STRING };
const SURROGATE_PAIR = /[\ud800-\udbff][\udc00-\udfff]/g;

/** The position of the character at a UTF-16 offset, or 0 for the offset -1. */
export function positionAt(text: string, offset: number): number {
  if (offset < 0) return 0;
  return offset + 1 - (text.slice(0, offset).match(SURROGATE_PAIR)?.length ?? 0);
}

/** The UTF-16 offset of the character at a position, which is past the end if there is none. */
export function offsetOf(text: string, position: number): number {
  let offset = 0;
  for (let at = 1; at < position && offset <= text.length; at++) {
    offset += (text.codePointAt(offset) ?? 0) > 0xffff ? 2 : 1;
  }
  return offset;
}

/** The offset of an occurrence, counted forwards from `start`, or backwards if `count` is negative. */
function occurrenceOf(text: string, part: string, start: number, count: number): number {
  const step = Math.sign(count);
  let found = start - step;
  for (let left = Math.abs(count); left > 0; left--) {
    if (found + step < 0) return -1;
    found = step > 0 ? text.indexOf(part, found + 1) : text.lastIndexOf(part, found - 1);
    if (found < 0) return -1;
  }
  return found;
}

function instr(text: string, part: string, start = 1, occurrence = 1): number {
  if (occurrence < 1) {
    const reason = `The \`occurrence\` of \`instr\` counts from 1, and is ${occurrence}.`;
    throw new SparkError('INVALID_PARAMETER_VALUE.OCCURRENCE', reason);
  }
  if (start === 0) return 0;
  if (part === '') return 1;
  const position = start > 0 ? start : positionAt(text, text.length) + start;
  if (position < 1) return 0;
  const count = Math.sign(start) * occurrence;
  return positionAt(text, occurrenceOf(text, part, offsetOf(text, position), count));
}

function locate(part: string | null, text: string | null, start: number | null): Value {
  if (start === null) return 0;
  return part === null || text === null ? null : instr(text, part, Math.max(start, 0));
}

function substringIndex(text: string, delimiter: string, count: number): string {
  if (delimiter === '' || count === 0) return '';
  const found = occurrenceOf(text, delimiter, count > 0 ? 0 : text.length, count);
  if (found < 0) return text;
  return count > 0 ? text.slice(0, found) : text.slice(found + delimiter.length);
}

function splitPart(text: string, delimiter: string, number: number): string {
  if (number === 0) throw zeroIndex('split_part');
  const parts = delimiter === '' ? [text] : text.split(delimiter);
  return parts.at(number > 0 ? number - 1 : number) ?? '';
}

const WORD = /[\p{L}\p{N}](?:[\p{L}\p{M}\p{N}]|(?<=\p{L})['’._-](?=\p{L})|(?<=\d)[.,](?=\d))*/gu;

function sentenceSplitter(): (text: string | null) => Value {
  const segmenter = new Intl.Segmenter('en', { granularity: 'sentence' });
  return (text) => {
    if (text === null) return null;
    return Array.from(segmenter.segment(text), ({ segment }) => [...(segment.match(WORD) ?? [])]);
  };
}

export const searchingFunctions: readonly FunctionDefinition[] = [
  scalar({
    name: 'instr',
    parameters: [
      TEXT,
      { name: 'substr', type: STRING },
      { name: 'start', type: INT, optional: true },
      { name: 'occurrence', type: INT, optional: true },
    ],
    description:
      'Where `substr` occurs, from 1, or 0 if it does not. A negative `start` counts from the end, ' +
      'and searches backwards.',
    examples: [{ sql: "instr('banana', 'an', 1, 2)", result: '4' }],
    display: (args) => `instr(${args.join(', ')}${args.length === 3 ? ', 1' : ''})`,
    bind: ({ inputs }) => ({ returns: INT, run: instr, infallible: inputs.length < 4 }),
  }),
  scalar({
    name: 'locate',
    aliases: ['position'],
    parameters: [
      { name: 'substr', type: STRING },
      TEXT,
      { name: 'pos', type: INT, ...byDefault(1) },
    ],
    description: 'Where `substr` first occurs from `pos` on, or 0. Also `position(substr IN str)`.',
    examples: [{ sql: "locate('an', 'banana', 3)", result: '4' }],
    returns: INT,
    run: locate,
    takesNulls: true,
    infallible: true,
  }),
  scalar({
    name: 'find_in_set',
    parameters: [TEXT, { name: 'str_array', type: STRING }],
    description: "The string's place in a list that commas separate, from 1, or 0.",
    examples: [{ sql: "find_in_set('tue', 'mon,tue,wed')", result: '2' }],
    returns: INT,
    run: (text: string, list: string) => list.split(',').indexOf(text) + 1,
    infallible: true,
  }),
  scalar({
    name: 'substring_index',
    parameters: [TEXT, { name: 'delim', type: STRING }, { name: 'count', type: INT }],
    description:
      'What precedes that occurrence of `delim` or, counting back from -1, what follows it.',
    examples: [{ sql: "substring_index('usr/local/bin', '/', -2)", result: 'local/bin' }],
    returns: STRING,
    run: substringIndex,
    infallible: true,
  }),
  scalar({
    name: 'split_part',
    parameters: [TEXT, { name: 'delimiter', type: STRING }, { name: 'partNum', type: INT }],
    description:
      'One of the parts between delimiters, from 1 or back from -1. Empty if there is none.',
    examples: [{ sql: "split_part('usr/local/bin', '/', 2)", result: 'local' }],
    returns: STRING,
    run: splitPart,
  }),
  scalar({
    name: 'sentences',
    parameters: [
      TEXT,
      { name: 'lang', type: STRING, ...byDefault('') },
      { name: 'country', type: STRING, ...byDefault('') },
    ],
    description: 'The words of each sentence, by rules that are the same for every language.',
    examples: [
      { sql: "sentences('It sparks. Stand back!')", result: '[[It, sparks], [Stand, back]]' },
    ],
    bind: () => ({
      returns: arrayType(arrayType(STRING)),
      run: sentenceSplitter(),
      takesNulls: true,
      infallible: true,
    }),
  }),
];
