/** How alike two strings are, and codes computed from one. */
import { BIGINT, BOOLEAN, DOUBLE, INT, STRING, type Exact } from '@firesteel/columnar';
import { scalar } from '../binding/declare';
import type { FunctionDefinition } from '../definition';
import { floorMod } from '../numbers/exact';

const TEXT = { name: 'str', type: STRING };
const TWO_STRINGS = [
  { name: 'str1', type: STRING },
  { name: 'str2', type: STRING },
];

/** By code points. The library that suggests names counts UTF-16 units. */
function levenshtein(left: string, right: string, threshold = Infinity): number {
  const targets = [...right];
  const costs = Int32Array.from({ length: targets.length + 1 }, (_, i) => i);
  for (const character of left) {
    let diagonal = costs[0]++;
    for (let i = 1; i < costs.length; i++) {
      const substitution = diagonal + Number(character !== targets[i - 1]);
      diagonal = costs[i];
      costs[i] = Math.min(substitution, costs[i] + 1, costs[i - 1] + 1);
    }
  }
  const distance = costs[targets.length];
  return distance > threshold ? -1 : distance;
}

function jaro(short: string, long: string): number {
  const reach = Math.max(Math.floor(long.length / 2) - 1, 0);
  const taken = new Uint8Array(long.length);
  const matched = short.split('').filter((unit, i) => {
    for (let j = Math.max(i - reach, 0); j <= i + reach && j < long.length; j++) {
      if (taken[j] === 0 && long[j] === unit) return (taken[j] = 1);
    }
    return false;
  });
  const count = matched.length;
  if (count === 0) return 0;
  const inOtherOrder = long.split('').filter((_, j) => taken[j]);
  const swaps = inOtherOrder.filter((unit, i) => unit !== matched[i]).length / 2;
  return (count / short.length + count / long.length + (count - swaps) / count) / 3;
}

const MAX_PREFIX = 4;
const PREFIX_WEIGHT = 0.1;

/** By UTF-16 units, as in Spark. */
function jaroWinkler(left: string, right: string): number {
  if (left === right) return 1;
  const similarity = left.length > right.length ? jaro(right, left) : jaro(left, right);
  let prefix = 0;
  while (prefix < MAX_PREFIX && left[prefix] === right[prefix]) prefix++;
  return similarity + PREFIX_WEIGHT * prefix * (1 - similarity);
}

/** The letters of the digits 1 to 6. */
const SOUNDS = ['BFPV', 'CGJKQSXZ', 'DT', 'L', 'MN', 'R'];

function soundex(text: string): string {
  if (!/^[a-z]/i.test(text)) return text;
  const letters = text.replace(/[^a-z]/gi, ' ').toUpperCase();
  // Like sounds count once even with an H or a W between them, but not with a vowel.
  const digits = Array.from(letters[0] + letters.slice(1).replace(/[HW]/g, ''), (letter) => {
    return SOUNDS.findIndex((sound) => sound.includes(letter)) + 1;
  });
  const code = digits.filter((digit, i) => i > 0 && digit > 0 && digit !== digits[i - 1]);
  return `${letters[0]}${code.join('')}000`.slice(0, 4);
}

function passesLuhn(text: string): boolean {
  if (!/^\d+$/.test(text)) return false;
  const terms = [...text].reverse().map((digit, i) => Number(digit) * (1 + (i % 2)));
  return terms.reduce((sum, term) => sum + (term > 9 ? term - 9 : term)) % 10 === 0;
}

export const similarityFunctions: readonly FunctionDefinition[] = [
  scalar({
    name: 'levenshtein',
    parameters: [...TWO_STRINGS, { name: 'threshold', type: INT, optional: true }],
    description:
      'The fewest edits of one character that make the strings equal, or -1 past `threshold`.',
    examples: [{ sql: "levenshtein('flint', 'print')", result: '2' }],
    returns: INT,
    run: levenshtein,
    infallible: true,
  }),
  scalar({
    name: 'jaro_winkler_similarity',
    parameters: TWO_STRINGS,
    description: 'How alike the strings are, from 0 to 1, with extra weight on a shared start.',
    examples: [{ sql: "round(jaro_winkler_similarity('steel', 'steal'), 2)", result: '0.91' }],
    returns: DOUBLE,
    run: jaroWinkler,
    infallible: true,
  }),
  scalar({
    name: 'soundex',
    parameters: [{ ...TEXT, strict: true }],
    description: 'A code of four characters that English names which sound alike share.',
    examples: [{ sql: "soundex('Smyth')", result: 'S530' }],
    returns: STRING,
    run: soundex,
    infallible: true,
  }),
  scalar({
    name: 'luhn_check',
    parameters: [TEXT],
    description: "Whether the string is all digits, and ends in Luhn's check digit for the others.",
    examples: [{ sql: "luhn_check('1230')", result: 'true' }],
    returns: BOOLEAN,
    run: passesLuhn,
    infallible: true,
  }),
  scalar({
    name: 'ascii',
    parameters: [TEXT],
    description: 'The code point of the first character, or 0 for an empty string.',
    examples: [{ sql: "ascii('Zebra')", result: '90' }],
    returns: INT,
    run: (text: string) => text.codePointAt(0) ?? 0,
    infallible: true,
  }),
  scalar({
    name: 'char',
    aliases: ['chr'],
    parameters: [{ name: 'n', type: BIGINT }],
    description: 'The character whose code is `n` modulo 256. Empty if `n` is negative.',
    examples: [{ sql: 'char(90)', result: 'Z' }],
    returns: STRING,
    run: (code: Exact) => (code < 0 ? '' : String.fromCharCode(floorMod(code, 256))),
    infallible: true,
  }),
];
