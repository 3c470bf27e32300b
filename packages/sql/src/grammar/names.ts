import { SparkError, type SourcePosition } from '@firesteel/base';
import type { ExpressionNode, QueryNode } from '@firesteel/planner';
import type { IToken, ParserMethod } from 'chevrotain';
import type { Argument, ParseOptions } from '../arguments';
import { constantText, decodeString } from '../build/strings';
import { syntaxError } from '../errors';
import { endOf } from '../lexer/tokens';
import { nameOf, parseName } from '../names';
import { Lookahead } from './lookahead';

/** Names, and the ways to supply them and values from outside: parameters and `IDENTIFIER`. */
export abstract class NameGrammar extends Lookahead {
  protected abstract readonly expression: ParserMethod<[], ExpressionNode>;

  protected options: ParseOptions = {};
  /** How many `?` and how many `:name` have been read. */
  protected markers = { positional: 0, named: 0 };

  /** One name, or the parts of `IDENTIFIER('a.b')`. */
  protected readonly namePiece = this.RULE('namePiece', (): string[] =>
    this.choose('a name', [
      { GATE: () => this.at('IDENTIFIER', '('), ALT: () => this.sub(this.identifierClause) },
      { ALT: () => [nameOf(this.take('name'))] },
    ]),
  );

  private readonly identifierClause = this.RULE('identifierClause', (): string[] => {
    const start = this.take('IDENTIFIER');
    const argument = this.parenthesized(() => this.sub(this.expression));
    const position = this.since(start);
    return this.ACTION(() => parseName(constantText(argument, this.options, position), position));
  });

  /** A name of one part, where no operator can follow. */
  protected readonly identifier = this.RULE('identifier', (): string => {
    const start = this.LA(1);
    const parts = this.sub(this.namePiece);
    return this.ACTION(() => {
      this.refuseHyphen(start);
      if (parts.length === 1) return parts[0];
      const reason = `'${parts.join('.')}' has ${parts.length} parts, and this name takes one.`;
      const position = this.since(start);
      throw new SparkError('IDENTIFIER_TOO_MANY_NAME_PARTS', reason, { position });
    });
  });

  protected readonly identifierList = this.RULE('identifierList', (): string[] =>
    this.parenthesized(() => this.list(() => this.sub(this.identifier))),
  );

  /** A dotted name, where no operator can follow. */
  protected readonly qualifiedName = this.RULE('qualifiedName', (): string[] => {
    const start = this.LA(1);
    const parts = this.dottedName();
    this.ACTION(() => this.refuseHyphen(start));
    return parts;
  });

  protected dottedName(): string[] {
    const first = this.sub(this.namePiece);
    const rest = this.repeat(
      () => this.at('.', 'name'),
      () => {
        this.take('.');
        return this.sub(this.namePiece);
      },
    );
    return [first, ...rest].flat();
  }

  private refuseHyphen(start: IToken): void {
    if (!this.at('-', 'name')) return;
    const position = { ...this.since(start), end: endOf(this.LA(2)) };
    const reason = 'A name with a hyphen in it must be in backquotes.';
    throw new SparkError('INVALID_IDENTIFIER', reason, { position });
  }

  private readonly parameter = this.RULE('parameter', (): Argument => {
    const start = this.LA(1);
    const name = this.choose<string | undefined>('a parameter', [
      { ALT: () => void this.take('?') },
      { ALT: () => nameOf(this.take(':', 'name')) },
    ]);
    return this.ACTION(() => this.argumentFor(name, this.since(start)));
  });

  private argumentFor(name: string | undefined, position: SourcePosition): Argument {
    const index = this.markers[name === undefined ? 'positional' : 'named']++;
    if (this.markers.positional > 0 && this.markers.named > 0) {
      const reason = 'A statement takes either :name or ? parameters, and not both.';
      throw new SparkError('INVALID_QUERY_MIXED_QUERY_PARAMETERS', reason, { position });
    }
    const { named, positional } = this.options;
    const argument = name === undefined ? positional?.[index] : named?.get(name);
    if (argument) return argument;
    const parameter = name === undefined ? `number ${index + 1}` : `\`${name}\``;
    const reason = `Parameter ${parameter} has no value. Pass one in the arguments of spark.sql.`;
    throw new SparkError('UNBOUND_SQL_PARAMETER', reason, { position });
  }

  protected readonly valueParameter = this.RULE('valueParameter', (): ExpressionNode => {
    const argument = this.sub(this.parameter);
    if (argument.kind !== 'relation') return argument;
    return { kind: 'subquery', form: 'scalar', query: argument.query };
  });

  protected readonly tableParameter = this.RULE('tableParameter', (): QueryNode => {
    const start = this.LA(1);
    const argument = this.sub(this.parameter);
    return this.ACTION(() => {
      if (argument.kind === 'relation') return argument.query;
      const reason = 'This parameter must be a DataFrame. For a name, write IDENTIFIER(...).';
      throw syntaxError(reason, this.since(start));
    });
  });

  /** Strings that follow one another are one string. */
  protected strings(): string {
    const tokens = [this.take('string')];
    this.repeat(
      () => this.at('string'),
      () => tokens.push(this.take('string')),
    );
    return this.ACTION(() => tokens.map((token) => decodeString(token.image)).join(''));
  }

  /** Text that must be known now, such as a path or a comment. */
  protected readonly stringValue = this.RULE('stringValue', (): string => {
    const start = this.LA(1);
    const bound = (): string => {
      const argument = this.sub(this.valueParameter);
      return this.ACTION(() => constantText(argument, this.options, this.since(start)));
    };
    return this.choose('a string', [{ ALT: () => this.strings() }, { ALT: bound }]);
  });

  /** A whole number that must be known now, such as a precision. */
  protected readonly integerValue = this.RULE('integerValue', (): number => {
    const token = this.take('number');
    return this.ACTION(() => {
      if (/^\d{1,15}$/.test(token.image)) return Number(token.image);
      throw syntaxError('Expected a whole number of up to 15 digits.', this.spanOf(token));
    });
  });
}
