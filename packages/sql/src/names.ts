import type { SourcePosition } from '@firesteel/base';
import { tokenMatcher, type IToken } from 'chevrotain';
import { syntaxError } from './errors';
import { tokenize } from './lexer/tokenize';
import { TOKEN_TYPES } from './lexer/tokens';

export function nameOf({ image }: IToken): string {
  return image.startsWith('`') ? image.slice(1, -1).replaceAll('``', '`') : image;
}

/** Reads a dotted name, such as ``sales.`2024 q1` ``, that stands alone in `text`. */
export function parseName(text: string, position?: SourcePosition): string[] {
  const tokens = tokenize(text);
  const fits = (token: IToken, index: number): boolean =>
    tokenMatcher(token, TOKEN_TYPES[index % 2 === 0 ? 'name' : '.']);
  if (tokens.length % 2 === 1 && tokens.every(fits)) {
    return tokens.filter((_, index) => index % 2 === 0).map(nameOf);
  }
  throw syntaxError(
    `'${text}' is not a valid name. Put backquotes around a part that has anything but letters, ` +
      'digits and underscores.',
    position,
  );
}
