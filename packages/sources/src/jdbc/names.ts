import { invalidOption } from '@firesteel/functions';
import type { Dialect } from './dialect';

/** A part in double quotes or backticks, or one without, and then a dot or the end. */
const PART = /\s*(?:"((?:[^"]|"")+)"|`((?:[^`]|``)+)`|([^."`]+?))\s*(\.|$)/y;
const PLAIN = /^[\p{L}_][\p{L}\d_$]*$/u;

/** The parts of a name such as `sales."Q1 orders"`. Nothing in it is ever taken for SQL. */
export function parseName(text: string, option: string, dialect: Dialect): string[] {
  const parts: string[] = [];
  PART.lastIndex = 0;
  for (let match = PART.exec(text); match && !text.includes('\0'); match = PART.exec(text)) {
    const [, doubled, ticked, bare, dot] = match;
    if (bare !== undefined) parts.push(PLAIN.test(bare) ? dialect.fold(bare) : bare);
    else parts.push(doubled?.replaceAll('""', '"') ?? ticked.replaceAll('``', '`'));
    if (!dot) return parts;
  }
  throw invalidOption(option, text, 'a name such as orders, sales.orders or "Q1 orders"');
}

export function quoteName(parts: readonly string[], dialect: Dialect): string {
  return parts.map(dialect.quote).join('.');
}
