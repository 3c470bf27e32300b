/** Java's named character classes, as classes for JavaScript's `v` flag. */

const POSIX = new Map([
  ['Lower', 'a-z'],
  ['Upper', 'A-Z'],
  ['ASCII', '\\0-\\x7f'],
  ['Alpha', 'a-zA-Z'],
  ['Digit', '0-9'],
  ['Alnum', 'a-zA-Z0-9'],
  ['Punct', '\\x21-\\x2f\\x3a-\\x40\\x5b-\\x60\\x7b-\\x7e'],
  ['Graph', '\\x21-\\x7e'],
  ['Print', '\\x20-\\x7e'],
  ['Blank', '\\x20\\t'],
  ['Cntrl', '\\0-\\x1f\\x7f'],
  ['XDigit', '0-9a-fA-F'],
  ['Space', '\\x20\\t-\\r'],
  ['Word', 'a-zA-Z0-9_'],
]);

/** What the POSIX names mean after `Is`, or under the flag `U`. Keys are in lower case. */
const UNICODE = new Map([
  ['lower', '\\p{Lowercase}'],
  ['lowercase', '\\p{Lowercase}'],
  ['upper', '\\p{Uppercase}'],
  ['uppercase', '\\p{Uppercase}'],
  ['titlecase', '\\p{Lt}'],
  ['alpha', '\\p{Alphabetic}'],
  ['alphabetic', '\\p{Alphabetic}'],
  ['letter', '\\p{L}'],
  ['digit', '\\p{Nd}'],
  ['alnum', '\\p{Alphabetic}\\p{Nd}'],
  ['letterordigit', '\\p{L}\\p{Nd}'],
  ['punct', '\\p{P}'],
  ['punctuation', '\\p{P}'],
  ['graph', '[^\\p{White_Space}\\p{Cc}\\p{Cs}\\p{Cn}]'],
  ['print', '[^\\p{Zl}\\p{Zp}\\p{Cc}\\p{Cs}\\p{Cn}]'],
  ['blank', '\\p{Zs}\\t'],
  ['cntrl', '\\p{Cc}'],
  ['control', '\\p{Cc}'],
  ['xdigit', '\\p{Nd}\\p{Hex_Digit}'],
  ['space', '\\p{White_Space}'],
  ['whitespace', '\\p{White_Space}'],
  ['word', '\\p{Alphabetic}\\p{M}\\p{Nd}\\p{Pc}\\p{Join_Control}'],
]);

const SHORTHANDS = new Map([
  ['d', 'Digit'],
  ['s', 'Space'],
  ['w', 'Word'],
]);

const HORIZONTAL_SPACE = '\\t\\u180e\\p{Zs}';
export const VERTICAL_SPACE = '\\n-\\r\\x85\\u2028\\u2029';

/** The members of `\d`, `\s`, `\w`, `\h` or `\v`. */
export function shorthandMembers(letter: string, unicode: boolean): string | undefined {
  if (letter === 'h') return HORIZONTAL_SPACE;
  if (letter === 'v') return VERTICAL_SPACE;
  const name = SHORTHANDS.get(letter);
  return name && propertyMembers(name, unicode);
}

/** The members of `\p{name}`, if JavaScript knows them. It has no Unicode blocks (`InGreek`). */
export function propertyMembers(name: string, unicode: boolean): string | undefined {
  const posix = POSIX.get(name);
  if (posix) return (unicode && UNICODE.get(name.toLowerCase())) || posix;
  const bare = name.replace(/^(Is|java|(script|sc|general_category|gc)=)/, '');
  const named = bare === name ? undefined : UNICODE.get(bare.toLowerCase());
  if (named) return named;
  if (!/^\w+$/.test(bare)) return undefined;
  const titled = bare.toLowerCase().replace(/(^|_)[a-z]/g, (start) => start.toUpperCase());
  const candidates = bare === name ? [`gc=${name}`] : [bare, titled, `Script=${titled}`];
  return candidates.map((candidate) => `\\p{${candidate}}`).find(isValid);
}

function isValid(source: string): boolean {
  try {
    return Boolean(new RegExp(source, 'v'));
  } catch {
    return false;
  }
}

/** One character, safe anywhere in a pattern. */
export function literal(codePoint: number): string {
  const character = String.fromCodePoint(codePoint);
  return /\w/.test(character) ? character : `\\u{${codePoint.toString(16)}}`;
}

/** No script past this has upper and lower case. */
const LAST_CASED = 0x1e943;

/** The other cases of the characters from `first` to `last`, as members of a class. */
export function otherCases(first: number, last: number, unicode: boolean): string {
  let members = '';
  for (let point = first; point <= Math.min(last, unicode ? LAST_CASED : 0x7f); point++) {
    const character = String.fromCodePoint(point);
    for (const other of [character.toLowerCase(), character.toUpperCase()]) {
      if (other !== character && [...other].length === 1) members += other;
    }
  }
  return members;
}
