import { SparkError } from '@firesteel/base';
import type { IToken } from 'chevrotain';
import { notSupported } from '../errors';
import { tokenize } from '../lexer/tokenize';
import { terminalOf, type Terminal } from '../lexer/tokens';
import { limitError, LIMITS } from '../limits';
import { Combinators } from './combinators';

const OPERAND_STARTS: Terminal[] = ['name', 'number', 'string', '(', '-', '+', '~', '!', ':', '?'];
const INFIX_WORDS: Terminal[] = ['AS', 'IS', 'IN', 'AND', 'OR', 'BETWEEN', 'LIKE', 'THEN'];
const LIST_ENDS: Terminal[] = [',', ')', ';', '|>', 'end'];
export const SET_OPERATORS = ['UNION', 'EXCEPT', 'MINUS', 'INTERSECT'] as const;
const BY_WORDS: Terminal[] = ['GROUP', 'ORDER', 'SORT', 'CLUSTER', 'DISTRIBUTE'];
const CLAUSE_WORDS: Terminal[] = ['WHERE', 'HAVING', 'QUALIFY', 'LIMIT', 'OFFSET', 'SELECT'];

/**
 * Questions about the tokens ahead, which tell a keyword from a name and a subquery from an
 * expression. `ahead` counts from 1, the next token.
 */
export abstract class Lookahead extends Combinators {
  /** For each `(`, how many tokens later its `)` is. */
  private readonly widths = new Map<IToken, number>();

  protected load(text: string): void {
    this.text = text;
    this.nesting = 0;
    this.input = tokenize(text);
    this.widths.clear();
    const open: number[] = [];
    this.input.forEach((token, index, tokens) => {
      const terminal = terminalOf(token);
      if (terminal === 'unclosed') {
        const reason = 'This comment is never closed. Add a */ at its end.';
        const position = this.spanOf(token);
        throw new SparkError('UNCLOSED_BRACKETED_COMMENT', reason, { position });
      }
      if (terminal === '(' && open.push(index) > LIMITS.nesting) {
        throw limitError('nesting', this.spanOf(token));
      }
      const opening = terminal === ')' ? open.pop() : undefined;
      if (opening !== undefined) this.widths.set(tokens[opening], index - opening);
    });
  }

  /** Refuses the clause that the next word starts. */
  protected refuseClause(): never {
    const word = this.LA(1);
    const feature = `${word.image.toUpperCase()} in this statement`;
    throw notSupported('CLAUSE', feature, this.spanOf(word));
  }

  /** The place of the token after the `)` that closes the `(` at `ahead`. */
  protected past(ahead: number): number {
    return ahead + (this.widths.get(this.LA(ahead)) ?? this.input.length) + 1;
  }

  /** Whether the parentheses at `ahead` hold one of these, after their first item has begun. */
  protected encloses(ahead: number, ...terminals: Terminal[]): boolean {
    if (!this.is(ahead, '(')) return false;
    const end = this.past(ahead) - 1;
    for (let at = ahead + 1; at < end; at = this.is(at, '(') ? this.past(at) : at + 1) {
      if (at > ahead + 1 && this.is(at, ...terminals)) return true;
    }
    return false;
  }

  /** If so, a word such as `NOT` or `DISTINCT` before it is a keyword, and not a column. */
  protected startsOperand(ahead: number): boolean {
    if (this.is(ahead, ...INFIX_WORDS)) return this.is(ahead + 1, '(');
    return this.is(ahead, ...OPERAND_STARTS) && !this.is(ahead, 'FROM');
  }

  protected endsList(ahead: number): boolean {
    return this.is(ahead, ...LIST_ENDS);
  }

  protected startsQuery(ahead: number): boolean {
    if (this.is(ahead, 'SELECT')) return !this.endsList(ahead + 1);
    if (this.is(ahead, 'WITH', 'VALUES', 'FROM', 'TABLE')) return this.startsOperand(ahead + 1);
    if (!this.opensQuery(ahead)) return false;
    // `((SELECT 1) UNION ...)` is a query, and `((SELECT 1) + 1)` is an expression.
    const next = this.past(ahead);
    return this.is(next, ')', '|>', 'end', ...SET_OPERATORS) || this.startsClause(next);
  }

  /** Whether `ahead` is a parenthesis around a query. */
  protected opensQuery(ahead: number): boolean {
    return this.is(ahead, '(') && this.startsQuery(ahead + 1);
  }

  /** Whether the word at `ahead` starts a later clause of the query, and so is not an alias. */
  protected startsClause(ahead: number): boolean {
    if (this.is(ahead, ...BY_WORDS)) return this.is(ahead + 1, 'BY');
    if (this.is(ahead, 'WINDOW')) return this.is(ahead + 1, 'name') && this.is(ahead + 2, 'AS');
    if (this.is(ahead, 'LATERAL')) return this.is(ahead + 1, 'VIEW');
    if (this.is(ahead, 'FROM')) return !this.endsList(ahead + 1);
    if (!this.is(ahead, ...CLAUSE_WORDS, ...SET_OPERATORS)) return false;
    return !this.endsList(ahead + 1) && !this.is(ahead + 1, 'FROM', 'ON');
  }
}
