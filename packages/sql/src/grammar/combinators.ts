import type { SourcePosition } from '@firesteel/base';
import {
  EmbeddedActionsParser,
  tokenMatcher,
  type IOrAlt,
  type IToken,
  type ParserMethod,
} from 'chevrotain';
import { endOf, terminalOf, TOKEN_TYPES, VOCABULARY, type Terminal } from '../lexer/tokens';
import { limitError, LIMITS } from '../limits';
import { lazyTables } from './lazy-tables';
import { EXPECTATIONS } from './messages';

/** Chevrotain numbers a rule's productions from 0 to 255. Its own `OR2` and the like take ten. */
const FIRST_FREE_INDEX = 10;
const FREE_INDEXES = 246;

/**
 * The root of the grammar, which each file in this folder extends with one topic's rules.
 *
 * Nearly every SQL keyword is also a name, so no fixed lookahead can choose. Chevrotain looks at
 * one token, and conditions on the tokens ahead do the rest: nothing backtracks.
 *
 * Chevrotain first runs each rule once with dummy values, to record its shape. Code that looks
 * into a value therefore goes in `ACTION`, and the helpers here record what they later do. Every
 * optional part counts as present then, so a rule must not return before its last choice.
 */
export abstract class Combinators extends EmbeddedActionsParser {
  protected text = '';
  protected nesting = 0;
  private recorded = 0;
  private readonly choiceIndexes = new Map<string, number>();

  constructor() {
    super(VOCABULARY, {
      maxLookahead: 1,
      lookaheadStrategy: lazyTables(),
      // They are slow, and would object to the overlap of keywords and names.
      skipValidations: true,
      errorMessageProvider: EXPECTATIONS,
    });
  }

  /** Whether these tokens come next. */
  protected at(...terminals: Terminal[]): boolean {
    return terminals.every((terminal, index) => this.is(index + 1, terminal));
  }

  /** Whether the token `ahead` places on, counted from 1, is one of these. */
  protected is(ahead: number, ...terminals: Terminal[]): boolean {
    return terminals.some((terminal) => tokenMatcher(this.LA(ahead), TOKEN_TYPES[terminal]));
  }

  /** Consumes these tokens in order, and returns the last. */
  protected take(...terminals: Terminal[]): IToken {
    for (const terminal of terminals) this.consume(this.freshIndex(), TOKEN_TYPES[terminal]);
    return this.LA(0);
  }

  /** Consumes these tokens if they all come next. */
  protected accept(...terminals: Terminal[]): boolean {
    return this.after(terminals, () => true) === true;
  }

  /** Consumes whichever of these comes next, if any. */
  protected acceptOne<T extends Terminal>(...choices: T[]): T | undefined {
    return this.when(this.is(1, ...choices), () => this.takeOne(...choices));
  }

  protected takeOne<T extends Terminal>(...choices: T[]): T {
    const alternatives = choices.map((choice) => ({ ALT: () => this.take(choice) }));
    const expected = choices.join(', ').replace(/, (?=[^,]*$)/, ' or ');
    const token = this.choose<IToken>(expected, alternatives);
    return this.ACTION(() => terminalOf(token) as T);
  }

  /** The first alternative that fits. `expected` words the error if none does. */
  protected choose<T>(expected: string, alternatives: IOrAlt<T>[]): T {
    // Chevrotain finds its lookahead table by the index, which must thus be the same each time.
    const index = this.choiceIndex(expected);
    return this.or(index, { DEF: alternatives, ERR_MSG: expected, IGNORE_AMBIGUITIES: true });
  }

  /** An optional part. */
  protected when<T>(present: boolean, body: () => T): T | undefined {
    if (this.RECORDING_PHASE) return this.option(this.freshIndex(), body);
    return present ? body() : undefined;
  }

  /** An optional part that these tokens introduce. */
  protected after<T>(terminals: Terminal[], body: () => T): T | undefined {
    return this.when(this.at(...terminals), () => {
      this.take(...terminals);
      return body();
    });
  }

  /** A part that comes any number of times. */
  protected repeat<T>(more: () => boolean, body: () => T): T[] {
    const results: T[] = [];
    if (this.RECORDING_PHASE) this.many(this.freshIndex(), body);
    else while (more()) results.push(body());
    return results;
  }

  /** One or more, with commas between them. */
  protected list<T>(item: () => T): T[] {
    const first = item();
    const next = (): T => {
      this.take(',');
      return item();
    };
    return [first, ...this.repeat(() => this.at(','), next)];
  }

  protected parenthesized<T>(body: () => T): T {
    this.take('(');
    const result = body();
    this.take(')');
    return result;
  }

  /** Calls another rule. Its arguments are undefined while it is being recorded. */
  protected sub<A extends unknown[], T>(rule: ParserMethod<A, T>, ...args: A): T {
    return this.subrule(this.freshIndex(), rule, { ARGS: args });
  }

  /** Every cycle of rules passes through this, which bounds the stack. */
  protected nested<T>(body: () => T): T {
    if (++this.nesting > LIMITS.nesting) throw limitError('nesting', this.spanOf(this.LA(1)));
    const result = body();
    this.nesting--;
    return result;
  }

  /** From `start` to the last token consumed. */
  protected since(start: IToken): SourcePosition {
    if (this.RECORDING_PHASE) return { text: '', start: 0, end: 0 };
    return { text: this.text, start: start.startOffset, end: endOf(this.LA(0)) };
  }

  protected spanOf(token: IToken): SourcePosition {
    const start = terminalOf(token) === 'end' ? this.text.trimEnd().length : token.startOffset;
    return { text: this.text, start, end: start + token.image.length };
  }

  /** The text as it was written, from `start` to the last token consumed. */
  protected textSince(start: IToken): string {
    return this.text.slice(start.startOffset, endOf(this.LA(0)));
  }

  /** Outside a choice, an index matters only while recording, where it must be new to the rule. */
  private freshIndex(): number {
    return this.RECORDING_PHASE ? FIRST_FREE_INDEX + (this.recorded++ % FREE_INDEXES) : 0;
  }

  private choiceIndex(expected: string): number {
    if (!this.choiceIndexes.has(expected))
      this.choiceIndexes.set(expected, this.choiceIndexes.size);
    return this.choiceIndexes.get(expected)!;
  }
}
