import { Lexer, type IToken, type TokenType } from 'chevrotain';
import { KEYWORD_TYPES, LEXED, terminalOf, TOKEN_TYPES } from './tokens';

/** After one of these, a single `|` is the pipe `|>`, and not a bitwise OR. */
// prettier-ignore
const PIPE_OPERATORS = new Set([
  'SELECT', 'EXTEND', 'SET', 'DROP', 'AS', 'WHERE', 'PIVOT', 'UNPIVOT', 'TABLESAMPLE', 'INNER',
  'CROSS', 'LEFT', 'RIGHT', 'FULL', 'NATURAL', 'SEMI', 'ANTI', 'JOIN', 'UNION', 'EXCEPT', 'MINUS',
  'INTERSECT', 'ORDER', 'CLUSTER', 'DISTRIBUTE', 'SORT', 'LIMIT', 'OFFSET', 'AGGREGATE', 'WINDOW',
]);

/** What shows that the word before it was a column after all. */
const AFTER_COLUMN = new Set([',', ')', '.', ';', '=', '|', 'AS', 'FROM']);

let lexer: Lexer | undefined;

export function tokenize(text: string): IToken[] {
  lexer ??= new Lexer(LEXED, {
    positionTracking: 'onlyOffset',
    skipValidations: true,
    safeMode: true,
  });
  const { tokens } = lexer.tokenize(text);
  for (const token of tokens) {
    const keyword = terminalOf(token) === 'word' && KEYWORD_TYPES.get(token.image.toUpperCase());
    if (keyword) retype(token, keyword);
  }
  tokens.forEach((token, index) => {
    if (token.image === '|' && startsPipeOperator(tokens[index + 1], tokens[index + 2])) {
      retype(token, TOKEN_TYPES['|>']);
    }
  });
  return tokens;
}

function startsPipeOperator(word: IToken | undefined, next: IToken | undefined): boolean {
  if (!word || !next || !PIPE_OPERATORS.has(terminalOf(word))) return false;
  const isCall = next.image === '(' && ['LEFT', 'RIGHT'].includes(terminalOf(word));
  return !isCall && !AFTER_COLUMN.has(terminalOf(next));
}

function retype(token: IToken, type: TokenType): void {
  token.tokenType = type;
  token.tokenTypeIdx = type.tokenTypeIdx!;
}
