/** Reads the fields that a pattern names. Case is ignored, and no reader gives back what it took. */
import { MONTH_NAMES } from '../calendar';
import { parseFraction } from '../text';
import { findTimeZone, type TimeZone } from '../time-zone';
import { abbreviated, ERAS, type FieldToken, type Token } from './tokens';
import { readZone } from './zone-names';

/** Numbers by pattern letter. `G` is 1 for AD, `a` is 1 for PM, and `S` is microseconds. */
export type Fields = Partial<Record<string, number>>;

export interface Reading {
  readonly text: string;
  at: number;
  fields: Fields;
  zone?: TimeZone;
}

/** Moves the reading on and returns true, or returns false. */
export type Reader = (reading: Reading) => boolean;

/** `source` is a regular expression. */
function matching(source: string, take: (match: string, reading: Reading) => boolean): Reader {
  const expression = new RegExp(source, 'iy');
  return (reading) => {
    const start = (expression.lastIndex = reading.at);
    if (!expression.test(reading.text)) return false;
    reading.at = expression.lastIndex;
    return take(reading.text.slice(start, reading.at), reading);
  };
}

/** A field that appears twice must have one value. */
function storing(letter: string, source: string, convert: (match: string) => number): Reader {
  return matching(source, (match, { fields }) => {
    const value = convert(match);
    return (fields[letter] ??= value) === value;
  });
}

function oneOf(letter: string, names: readonly string[], first: number): Reader {
  const lower = names.map((name) => name.toLowerCase());
  return storing(letter, names.join('|'), (match) => lower.indexOf(match.toLowerCase()) + first);
}

function offsetSource({ letter, count }: FieldToken): string {
  if (letter === 'O' || (letter === 'Z' && count === 4)) {
    const time = count === 4 ? '\\d\\d:\\d\\d(?::\\d\\d)?' : '\\d\\d?(?::\\d\\d){0,2}';
    return `GMT(?:[+-]${time})?`;
  }
  const style = letter === 'Z' && count < 4 ? 2 : count;
  const tails = ['(?:\\d\\d)?', '\\d\\d', ':\\d\\d', '(?:\\d\\d){1,2}', '(?::\\d\\d){1,2}'];
  const takesZ = letter === 'X' || (letter === 'Z' && count === 5);
  return `${takesZ ? 'Z|' : ''}[+-]\\d\\d${tails[style - 1]}`;
}

function zoneReader(takesNames: boolean): Reader {
  return (reading) => {
    const found = readZone(reading.text.slice(reading.at), takesNames);
    if (!found) return false;
    reading.zone = found[0];
    reading.at += found[1];
    return true;
  };
}

/** The digits that the leading tokens of fixed width need, as in the `MMdd` after a `y`. */
function reservedDigits(following: readonly Token[]): number {
  let digits = 0;
  for (const token of following) {
    if (token.kind !== 'field') break;
    const isFixed = token.letter === 'D' ? token.count === 3 : token.count === 2;
    if (!isFixed || !'yMLDdHhKkms'.includes(token.letter)) break;
    digits += token.count;
  }
  return digits;
}

const MAX_DIGITS = 19;

function numberReader({ letter, count }: FieldToken, reserved: number): Reader {
  const leaving = `(?=\\d{${reserved}})`;
  if (letter === 'y') {
    if (count === 2) return storing(letter, '\\d\\d', (digits) => 2000 + Number(digits));
    const long = `\\d{${count},${MAX_DIGITS}}${leaving}`;
    const source =
      count < 4 ? `-?${long}` : `-${long}|\\+(?=\\d{${count + 1}})${long}|\\d{${count}}`;
    return storing(letter, source, Number);
  }
  const most = count === 1 ? MAX_DIGITS : letter === 'D' ? 3 : 2;
  return storing(letter === 'L' ? 'M' : letter, `\\d{${count},${most}}${leaving}`, Number);
}

function fieldReader(token: FieldToken, following: readonly Token[]): Reader {
  const { letter, count } = token;
  if (count >= 3 && 'ML'.includes(letter)) return oneOf('M', abbreviated(MONTH_NAMES, count), 1);
  if (letter === 'G') return oneOf(letter, count === 4 ? ERAS.long : ERAS.short, 0);
  if (letter === 'a') return oneOf(letter, ['AM', 'PM'], 0);
  if (letter === 'S') return storing(letter, `\\d{1,${count}}`, parseFraction);
  if (letter === 'V' || letter === 'z') return zoneReader(letter === 'z');
  if (!'XxZO'.includes(letter)) return numberReader(token, reservedDigits(following));
  return matching(offsetSource(token), (match, reading) => {
    reading.zone = findTimeZone(match.toUpperCase());
    return reading.zone !== undefined;
  });
}

function literalReader(literal: string): Reader {
  const lower = literal.toLowerCase();
  return (reading) => {
    const found = reading.text.slice(reading.at, (reading.at += literal.length));
    return found === literal || found.toLowerCase() === lower;
  };
}

function optionalReader(read: Reader): Reader {
  return (reading) => {
    const attempt = { ...reading, fields: { ...reading.fields } };
    if (read(attempt)) Object.assign(reading, attempt);
    return true;
  };
}

export function readerFor(tokens: readonly Token[]): Reader {
  const readers = tokens.map((token, index) => {
    if (token.kind === 'literal') return literalReader(token.text);
    if (token.kind === 'optional') return optionalReader(readerFor(token.tokens));
    return fieldReader(token, tokens.slice(index + 1));
  });
  return (reading) => readers.every((read) => read(reading));
}
