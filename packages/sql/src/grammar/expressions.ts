import { SparkError } from '@firesteel/base';
import type { ExpressionNode } from '@firesteel/planner';
import type { IToken } from 'chevrotain';
import { wordLiteral } from '../build/literals';
import {
  applyLogic,
  applyPrecedence,
  call,
  itemsOfRow,
  negatedIf,
  quantifiedLike,
  type Operand,
} from '../build/operators';
import { stringLiteral } from '../build/strings';
import { notSupported } from '../errors';
import { nameOf } from '../names';
import { PrimaryGrammar } from './primaries';

// prettier-ignore
const BINARY_OPERATORS = [
  '=', '==', '<=>', '<>', '!=', '<', '<=', '>', '>=', '!<', '!>', '|', '^', '&', '<<', '+', '-',
  '||', '*', '/', '%', 'DIV',
] as const;
const PREDICATE_WORDS = ['BETWEEN', 'IN', 'LIKE', 'ILIKE', 'RLIKE', 'REGEXP'] as const;
const PREFIX_FUNCTIONS = { '-': 'unary-', '+': 'positive', '~': '~' };

/**
 * Operators. A run of them is read as a flat list and given its shape afterwards, so that only
 * brackets cost stack.
 */
export abstract class ExpressionGrammar extends PrimaryGrammar {
  readonly namedExpression = this.RULE('namedExpression', (): ExpressionNode => {
    const start = this.LA(1);
    const operand = this.sub(this.expression);
    const explicit = this.accept('AS');
    const isAlias = explicit || (this.is(1, 'name', '(') && !this.startsClause(1));
    const names = this.when(isAlias, () =>
      this.choose<string[]>('an alias', [
        { ALT: () => [this.sub(this.identifier)] },
        { ALT: () => this.sub(this.identifierList) },
      ]),
    );
    return names ? { kind: 'alias', operand, names, position: this.since(start) } : operand;
  });

  protected readonly expression = this.RULE('expression', (): ExpressionNode =>
    this.nested(() => {
      const first = this.condition();
      const rest = this.repeat(
        () => this.is(1, 'AND', 'OR'),
        (): ['AND' | 'OR', Operand] => [this.takeOne('AND', 'OR'), this.condition()],
      );
      return rest.length === 0 ? first.node : applyLogic(first, rest);
    }),
  );

  private condition(): Operand {
    const start = this.LA(1);
    const negations = this.repeat(
      () => this.at('!') || (this.at('NOT') && this.startsOperand(2)),
      () => this.takeOne('NOT', '!') && this.LA(0),
    );
    const subjectStart = this.LA(1);
    const subject = this.sub(this.value);
    const tested = this.when(this.atPredicate(), () =>
      this.sub(this.predicate, subject, subjectStart),
    );
    const node = negations.reduceRight(
      (operand, not) => call('not', [operand], this.since(not)),
      tested ?? subject,
    );
    return { node, position: this.since(start) };
  }

  private atPredicate(): boolean {
    if (this.at('NOT')) return this.is(2, ...PREDICATE_WORDS);
    return this.is(1, 'IS', ...PREDICATE_WORDS) && this.precedesOperand();
  }

  /** If not, the next token is an alias that happens to be an operator's word. */
  private precedesOperand(): boolean {
    return !this.at('name') || !(this.endsList(2) || this.is(2, 'FROM'));
  }

  private readonly predicate = this.RULE(
    'predicate',
    (subject: ExpressionNode, start: IToken): ExpressionNode => {
      const not = this.accept('NOT');
      return this.choose<ExpressionNode>('a predicate', [
        { ALT: () => this.isTest(subject, start) },
        { ALT: () => negatedIf(not, this.between(subject, start)) },
        { ALT: () => negatedIf(not, this.inTest(subject, start)) },
        { GATE: () => this.atQuantifiedLike(), ALT: () => this.likeSeveral(subject, start, not) },
        { ALT: () => negatedIf(not, this.like(subject, start)) },
      ]);
    },
  );

  private isTest(subject: ExpressionNode, start: IToken): ExpressionNode {
    this.take('IS');
    const not = this.accept('NOT');
    const word = this.takeOne('NULL', 'TRUE', 'FALSE', 'UNKNOWN', 'DISTINCT');
    const other = this.when(word === 'DISTINCT', () => this.take('FROM') && this.sub(this.value));
    const position = this.since(start);
    if (other) return negatedIf(!not, call('<=>', [subject, other], position));
    if (word === 'TRUE' || word === 'FALSE') {
      return negatedIf(not, call('<=>', [subject, wordLiteral(word)], position));
    }
    return call(not ? 'isnotnull' : 'isnull', [subject], position);
  }

  private between(subject: ExpressionNode, start: IToken): ExpressionNode {
    this.take('BETWEEN');
    const low = this.sub(this.value);
    this.take('AND');
    return call('between', [subject, low, this.sub(this.value)], this.since(start));
  }

  private inTest(subject: ExpressionNode, start: IToken): ExpressionNode {
    this.take('IN');
    if (this.at('(', ')')) {
      const position = this.since(start);
      const reason = 'IN needs at least one value.';
      throw new SparkError('INVALID_SQL_SYNTAX.EMPTY_IN_PREDICATE', reason, { position });
    }
    // `IN ((SELECT ...))` is a list of one scalar subquery.
    const isQuery = this.opensQuery(1) && !(this.is(2, '(') && this.is(this.past(2), ')'));
    this.take('(');
    const query = this.when(isQuery, () => this.sub(this.query));
    const items = this.when(!isQuery, () => this.expressions());
    this.take(')');
    const position = this.since(start);
    return this.ACTION(() => {
      if (query) return { kind: 'inSubquery', values: itemsOfRow(subject), query, position };
      return call('in', [subject, ...items!], position);
    });
  }

  private like(subject: ExpressionNode, start: IToken): ExpressionNode {
    const word = this.takeOne('LIKE', 'ILIKE', 'RLIKE', 'REGEXP');
    const name = word === 'LIKE' ? 'like' : word === 'ILIKE' ? 'ilike' : 'rlike';
    const args = [subject, this.sub(this.value)];
    this.when(name !== 'rlike' && this.at('ESCAPE') && this.is(2, 'string', ':', '?'), () => {
      const escape = this.take('ESCAPE');
      args.push(stringLiteral(this.sub(this.stringValue), this.since(escape)));
    });
    return call(name, args, this.since(start));
  }

  private atQuantifiedLike(): boolean {
    return this.is(2, 'ANY', 'SOME', 'ALL') && this.is(3, '(');
  }

  private likeSeveral(subject: ExpressionNode, start: IToken, not: boolean): ExpressionNode {
    const name = this.takeOne('LIKE', 'ILIKE') === 'LIKE' ? 'like' : 'ilike';
    const quantifier = this.takeOne('ANY', 'SOME', 'ALL');
    const patterns = this.parenthesized(() => this.when(!this.at(')'), () => this.expressions()));
    const position = this.since(start);
    const test = (pattern: ExpressionNode): ExpressionNode =>
      negatedIf(not, call(name, [subject, pattern], position));
    return this.ACTION(() => quantifiedLike(quantifier, (patterns ?? []).map(test), position));
  }

  /** Arithmetic and comparisons. */
  protected readonly value = this.RULE('value', (): ExpressionNode => {
    const first = this.operand();
    const rest = this.repeat(
      () => this.is(1, ...BINARY_OPERATORS) && this.precedesOperand(),
      (): [string, Operand] => [this.sub(this.binaryOperator), this.operand()],
    );
    return rest.length === 0 ? first.node : applyPrecedence(first, rest);
  });

  private readonly binaryOperator = this.RULE('binaryOperator', (): string => {
    const shift = this.after(['shiftStart'], () => (this.accept('shiftStart') ? '>>>' : '>>'));
    const last = this.when(shift !== undefined, () => this.take('>'));
    return this.when(!last, () => this.takeOne(...BINARY_OPERATORS)) ?? shift!;
  });

  /** A primary with its prefixes and suffixes. */
  private operand(): Operand {
    const first = this.LA(1);
    const prefixes = this.repeat(
      () => this.is(1, '-', '+', '~') && !this.at('-', 'number'),
      () => ({ sign: this.takeOne('-', '+', '~'), token: this.LA(0) }),
    );
    const start = this.LA(1);
    let node = this.sub(this.primary);
    this.repeat(
      () => this.is(1, '[', '.', '::'),
      () => (node = this.sub(this.suffix, node, start)),
    );
    this.refuseCollation();
    if (this.at(':') && this.is(2, 'name', '[')) this.refuseVariantPath();
    for (const { sign, token } of prefixes.reverse()) {
      node = call(PREFIX_FUNCTIONS[sign], [node], this.since(token));
    }
    return { node, position: this.since(first) };
  }

  private refuseVariantPath(): never {
    const { reason } = notSupported('VARIANT', 'VARIANT');
    throw new SparkError(
      'COLUMN_IS_NOT_VARIANT_TYPE',
      `A path after a colon needs a VARIANT. ${reason} For JSON text, call get_json_object.`,
      { position: this.spanOf(this.LA(1)) },
    );
  }

  private readonly suffix = this.RULE(
    'suffix',
    (operand: ExpressionNode, start: IToken): ExpressionNode => {
      const subscript = (index: ExpressionNode): ExpressionNode => {
        return { kind: 'subscript', operand, index, position: this.since(start) };
      };
      const element = (): ExpressionNode => {
        this.take('[');
        const index = this.sub(this.expression);
        this.take(']');
        return subscript(index);
      };
      const field = (): ExpressionNode => {
        const name = nameOf(this.take('.', 'name'));
        if (operand?.kind !== 'name') return subscript(stringLiteral(name));
        return { kind: 'name', parts: [...operand.parts, name], position: this.since(start) };
      };
      const cast = (): ExpressionNode => {
        this.take('::');
        const type = this.sub(this.dataType);
        return { kind: 'cast', operand, type, position: this.since(start) };
      };
      return this.choose('a subscript', [{ ALT: element }, { ALT: field }, { ALT: cast }]);
    },
  );
}
