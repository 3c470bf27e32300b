/** Splits one of Spark's datetime patterns, such as `yyyy-MM-dd['T'HH:mm]`, and checks it. */
import { SparkError } from '@firesteel/base';
import { quoted } from '../../binding/errors';

export interface FieldToken {
  readonly kind: 'field';
  readonly letter: string;
  readonly count: number;
}

export type Token =
  | FieldToken
  | { readonly kind: 'literal'; readonly text: string }
  | { readonly kind: 'optional'; readonly tokens: Token[] };

/** How often each group of letters may be repeated. */
const COUNTS: readonly (readonly [letters: string, counts: readonly number[]])[] = [
  ['aF', [1]],
  ['dHhKkms', [1, 2]],
  ['D', [1, 2, 3]],
  ['GMLEQqz', [1, 2, 3, 4]],
  ['XxZ', [1, 2, 3, 4, 5]],
  ['y', [1, 2, 3, 4, 5, 6]],
  ['S', [1, 2, 3, 4, 5, 6, 7, 8, 9]],
  ['V', [2]],
  ['O', [1, 4]],
];
const WEEK_BASED = 'YWwuec';
const FORMAT_ONLY = 'EFQq';
const MAX_NESTING = 100;

export type PatternUse = 'format' | 'parse';

function invalidPattern(subclass: string, pattern: string, reason: string): SparkError {
  return new SparkError(
    `INVALID_DATETIME_PATTERN.${subclass}`,
    `The datetime pattern ${quoted(pattern)} is not valid: ${reason}.`,
  );
}

function fieldToken(run: string, pattern: string, use: PatternUse): FieldToken {
  const [letter, count] = [run[0], run.length];
  if (WEEK_BASED.includes(letter)) {
    throw new SparkError(
      'INCONSISTENT_BEHAVIOR_CROSS_VERSION.DATETIME_PATTERN_RECOGNITION',
      `The datetime pattern ${quoted(pattern)} has the week-based letter '${letter}', which ` +
        "Spark no longer takes. Use 'y' for the year, or `extract` for fields of the week.",
    );
  }
  const counts = COUNTS.find(([letters]) => letters.includes(letter))?.[1];
  if (!counts) {
    const reason = `'${letter}' stands for no field; put plain text in single quotes`;
    throw invalidPattern('ILLEGAL_CHARACTER', pattern, reason);
  }
  if (use === 'parse' && FORMAT_ONLY.includes(letter)) {
    throw invalidPattern('ILLEGAL_CHARACTER', pattern, `'${letter}' can be written but not read`);
  }
  if (!counts.includes(count)) {
    const forms = counts.map((each) => letter.repeat(each)).join(', ');
    throw invalidPattern('LENGTH', pattern, `${quoted(run)} must be one of ${forms}`);
  }
  return { kind: 'field', letter, count };
}

export function tokenize(pattern: string, use: PatternUse): Token[] {
  const open: Token[][] = [[]];
  for (const [piece, letter] of pattern.matchAll(/([a-zA-Z])\1*|'[^']*(?:''[^']*)*'|[^]/g)) {
    const tokens = open[open.length - 1];
    if (letter) {
      tokens.push(fieldToken(piece, pattern, use));
    } else if (piece === '[' && open.length < MAX_NESTING) {
      open.push([]);
      tokens.push({ kind: 'optional', tokens: open[open.length - 1] });
    } else if (piece === ']' && open.length > 1) {
      open.pop();
    } else if (piece.length > 1) {
      tokens.push({ kind: 'literal', text: piece.slice(1, -1).replaceAll("''", "'") || "'" });
    } else if ("[]'{}#".includes(piece)) {
      throw invalidPattern('WITH_SUGGESTION', pattern, `its ${piece} is unmatched or reserved`);
    } else {
      tokens.push({ kind: 'literal', text: piece });
    }
  }
  return open[0];
}

/** With an era in the pattern, `y` counts within it. Otherwise years may be zero or negative. */
export function hasEra(tokens: readonly Token[]): boolean {
  return tokens.some((token) =>
    token.kind === 'optional'
      ? hasEra(token.tokens)
      : token.kind === 'field' && token.letter === 'G',
  );
}

export const ERAS = { short: ['BC', 'AD'], long: ['Before Christ', 'Anno Domini'] };

export function abbreviated(names: readonly string[], count: number): readonly string[] {
  return count === 4 ? names : names.map((name) => name.slice(0, 3));
}
