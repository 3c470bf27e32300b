/** LIKE patterns, compiled to searches over bytes. No pattern backtracks. */
import { SparkError } from '@firesteel/base';
import { encodeUtf8, equalUtf8, sequenceLength, Utf8 } from '@firesteel/columnar';
import { endsWith, matchesAt, Needle, startsWith } from './spans';

export type Matcher = (text: Utf8) => boolean;

/** The characters between two `%`. A null stands for `_`. */
type Segment = (string | null)[];

export function compileLike(pattern: string, escape: string): Matcher {
  const segments = parse(pattern, escape);
  if (segments.some((segment) => segment.includes(null))) return wildcardMatcher(segments);
  return literalMatcher(segments.map((segment) => Utf8.from(segment.join(''))));
}

function parse(pattern: string, escape: string): Segment[] {
  const segments: Segment[] = [[]];
  const characters = [...pattern];
  for (let i = 0; i < characters.length; i++) {
    const character = characters[i];
    const segment = segments[segments.length - 1];
    if (character === escape) segment.push(escaped(characters[++i], pattern, escape));
    else if (character === '%') segments.push([]);
    else segment.push(character === '_' ? null : character);
  }
  return segments;
}

function escaped(character: string | undefined, pattern: string, escape: string): string {
  if (character === '%' || character === '_' || character === escape) return character;
  const [name, place] =
    character === undefined
      ? ['ESC_AT_THE_END', 'at its end']
      : ['ESC_IN_THE_MIDDLE', `before '${character}'`];
  throw new SparkError(
    `INVALID_FORMAT.${name}`,
    `The pattern '${pattern}' has its escape character ${place}. Only %, _ and the escape ` +
      `character can be escaped: write ${escape}${escape} to match ${escape} itself.`,
  );
}

function literalMatcher(segments: Utf8[]): Matcher {
  const prefix = segments[0];
  if (segments.length === 1) return (text) => equalUtf8(text, prefix);
  const suffix = segments[segments.length - 1];
  const inner = segments.slice(1, -1).filter((segment) => segment.end > 0);
  if (inner.length === 0 && suffix.end === 0) return (text) => startsWith(text, prefix);
  if (inner.length === 0 && prefix.end === 0) return (text) => endsWith(text, suffix);

  const needles = inner.map((segment) => new Needle(segment.bytes));
  return (text) => {
    const { bytes } = text;
    const end = text.end - suffix.end;
    let at = text.start + prefix.end;
    if (at > end || !matchesAt(bytes, text.start, prefix)) return false;
    for (let i = 0; i < needles.length && at >= 0; i++) at = needles[i].endOfFirst(bytes, at, end);
    return at >= 0 && matchesAt(bytes, end, suffix);
  };
}

const ANY_CHARACTER = -1;

/** A segment matches a fixed number of characters, so its earliest match is always the best. */
function wildcardMatcher(segments: Segment[]): Matcher {
  const [first, ...rest] = segments.map((segment) => {
    return Int16Array.from(
      segment.flatMap((character) => (character ? [...encodeUtf8(character)] : ANY_CHARACTER)),
    );
  });
  return ({ bytes, start, end }) => {
    let at = endOfMatch(first, bytes, start, end);
    for (let i = 0; i < rest.length && at >= 0; i++) {
      at = endOfSearch(rest[i], bytes, at, end, i === rest.length - 1);
    }
    return at === end;
  };
}

/** Where `segment` ends if it matches at `start`, or -1. */
function endOfMatch(segment: Int16Array, bytes: Uint8Array, start: number, end: number): number {
  let at = start;
  for (let i = 0; i < segment.length; i++) {
    if (at >= end) return -1;
    if (segment[i] === ANY_CHARACTER) at += sequenceLength(bytes[at]);
    else if (segment[i] !== bytes[at++]) return -1;
  }
  return Math.min(at, end);
}

function endOfSearch(
  segment: Int16Array,
  bytes: Uint8Array,
  start: number,
  end: number,
  mustReachEnd: boolean,
): number {
  if (segment.length === 0) return mustReachEnd ? end : start;
  for (let at = start; at < end; at += sequenceLength(bytes[at])) {
    const reached = endOfMatch(segment, bytes, at, end);
    if (mustReachEnd ? reached === end : reached >= 0) return reached;
  }
  return -1;
}
