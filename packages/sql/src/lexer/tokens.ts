import { createToken, EOF, Lexer, type IToken, type TokenType } from 'chevrotain';
import { KEYWORDS, type Keyword } from './keywords';
import { scanBracketedComment, scanLineComment, scanQuotedName, scanString } from './scanners';

/** Longer ones first, as the lexer takes the first that matches. */
// prettier-ignore
const SYMBOLS = [
  '/*+', '<=>', '<=', '<>', '<<', '>=', '!=', '!<', '!>', '==', '=>', '->', '||', '|>', '::',
  '<', '>', '=', '!', '+', '-', '*', '/', '%', '&', '|', '^', '~',
  '(', ')', '[', ']', ',', '.', ':', ';', '?',
] as const;

type TokenClass = 'name' | 'word' | 'quotedName' | 'string' | 'number' | 'unknown' | 'end';

/** What the grammar calls a token type. A `name` is a `word`, a keyword or a `quotedName`. */
export type Terminal = Keyword | (typeof SYMBOLS)[number] | '*/' | 'shiftStart' | TokenClass;

function scanned(
  name: string,
  scan: (text: string, start: number) => number | undefined,
  more: { label?: string; group?: string; categories?: TokenType },
): TokenType {
  const exec = (text: string, start: number): [string] | null => {
    const end = scan(text, start);
    return end === undefined ? null : [text.slice(start, end)];
  };
  return createToken({ name, pattern: { exec }, line_breaks: true, ...more });
}

const name = createToken({ name: 'name', label: 'a name', pattern: Lexer.NA });
const keywords = KEYWORDS.map((keyword) => {
  return createToken({ name: keyword, label: keyword, pattern: Lexer.NA, categories: name });
});
const symbols = SYMBOLS.map((symbol) => {
  return createToken({ name: symbol, label: `\`${symbol}\``, pattern: symbol });
});

/** In the order that the lexer tries them. It makes no keywords: they are words, looked up after. */
export const LEXED: TokenType[] = [
  createToken({
    name: 'space',
    pattern: /[ \t\n\v\f\r\u00a0\u1680\u2000-\u200a\u2028\u202f\u205f\u3000\ufeff]+/,
    group: Lexer.SKIPPED,
  }),
  scanned('lineComment', scanLineComment, { group: Lexer.SKIPPED }),
  scanned('bracketedComment', scanBracketedComment, { group: Lexer.SKIPPED }),
  scanned('string', scanString, { label: 'a string' }),
  scanned('quotedName', scanQuotedName, { categories: name }),
  createToken({
    name: 'number',
    label: 'a number',
    pattern: /(?:\d+\.\d*|\.\d+|\d+)(?:e[+-]?\d+)?(?:bd|[dflsy])?(?!\w)/i,
  }),
  createToken({ name: 'word', pattern: /\w+/, categories: name }),
  createToken({ name: '*/', label: '`*/`', pattern: /\*\/(?!\*)/ }),
  // `>>` is a shift, but also the end of `ARRAY<ARRAY<INT>>`: each `>` stays a token of its own.
  createToken({ name: 'shiftStart', pattern: />(?=>)/, categories: symbols[SYMBOLS.indexOf('>')] }),

  createToken({ name: 'unclosed', pattern: /\/\*(?!\+)[^]*/ }),
  ...symbols,
  // The lexer never fails, since `SET` takes any text. Elsewhere the grammar refuses this.
  createToken({ name: 'unknown', pattern: /[\ud800-\udbff][\udc00-\udfff]|[^]/ }),
];

export const VOCABULARY: TokenType[] = [name, ...keywords, ...LEXED];

export const KEYWORD_TYPES: ReadonlyMap<string, TokenType> = new Map(
  keywords.map((type) => [type.name, type]),
);

export const TOKEN_TYPES = {
  ...Object.fromEntries(VOCABULARY.map((type) => [type.name, type])),
  end: EOF,
} as Record<Terminal, TokenType>;

/** The token's own type, and never a category that it is in. */
export function terminalOf(token: IToken): Terminal | 'unclosed' {
  return token.tokenType === EOF ? 'end' : (token.tokenType.name as Terminal);
}

export function endOf(token: IToken): number {
  return token.startOffset + token.image.length;
}
