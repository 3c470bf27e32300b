import type { ExpressionNode, NameNode, QueryNode } from '@firesteel/planner';
import type { IToken, ParserMethod } from 'chevrotain';
import { call } from '../build/operators';
import { syntaxError } from '../errors';
import { CallGrammar } from './calls';

/** The expressions that have no operator at their top. */
export abstract class PrimaryGrammar extends CallGrammar {
  protected abstract readonly query: ParserMethod<[], QueryNode>;

  protected readonly primary = this.RULE('primary', (): ExpressionNode => {
    const start = this.LA(1);
    return this.choose<ExpressionNode>('an expression', [
      { GATE: () => this.startsOperand(2), ALT: () => this.sub(this.caseExpression) },
      { GATE: () => this.atLiteral(), ALT: () => this.sub(this.literal) },
      { GATE: () => this.atLambda(), ALT: () => this.sub(this.lambda) },
      { GATE: () => this.atSpecialCall(), ALT: () => this.sub(this.specialCall) },
      { GATE: () => this.opensQuery(2), ALT: () => this.exists() },
      { GATE: () => this.opensQuery(1), ALT: () => this.subquery('scalar', start) },
      { ALT: () => this.rowOrGroup() },
      { ALT: () => this.star([], start) },
      { ALT: () => this.reference() },
    ]);
  });

  private exists(): ExpressionNode {
    return this.subquery('exists', this.take('EXISTS'));
  }

  private subquery(form: 'scalar' | 'exists', start: IToken): ExpressionNode {
    const query = this.parenthesized(() => this.sub(this.query));
    return { kind: 'subquery', form, query, position: this.since(start) };
  }

  private rowOrGroup(): ExpressionNode {
    const start = this.take('(');
    const items = this.list(() => this.sub(this.namedExpression));
    this.take(')');
    const position = this.since(start);
    if (items.length > 1) return { ...call('struct', items, position), row: true };
    if (items[0].kind !== 'alias') return items[0];
    throw syntaxError('An alias goes after the closing parenthesis.', position);
  }

  /** A column, a call or `t.*`. */
  private reference(): ExpressionNode {
    const start = this.LA(1);
    const parts = this.dottedName();
    const star = this.after(['.'], () => this.star(parts, start));
    const called = this.when(!star && this.at('('), () => this.sub(this.call, parts, start));
    return star ?? called ?? { kind: 'name', parts, position: this.since(start) };
  }

  private star(qualifier: string[], start: IToken): ExpressionNode {
    this.take('*');
    const except = this.when(this.at('EXCEPT', '(') && !this.opensQuery(2), () => {
      this.take('EXCEPT');
      return this.parenthesized(() => this.list(() => this.sub(this.columnName)));
    });
    return { kind: 'star', qualifier, except, position: this.since(start) };
  }

  protected readonly columnName = this.RULE('columnName', (): NameNode => {
    const start = this.LA(1);
    return { kind: 'name', parts: this.sub(this.qualifiedName), position: this.since(start) };
  });

  private readonly caseExpression = this.RULE('caseExpression', (): ExpressionNode => {
    const start = this.take('CASE');
    const subject = this.when(!this.at('WHEN'), () => this.sub(this.expression));
    const branch = (): { when: ExpressionNode; then: ExpressionNode } => {
      const first = this.take('WHEN');
      const test = this.sub(this.expression);
      const when = subject ? call('=', [subject, test], this.since(first)) : test;
      this.take('THEN');
      return { when, then: this.sub(this.expression) };
    };
    const branches = [branch(), ...this.repeat(() => this.at('WHEN'), branch)];
    const otherwise = this.after(['ELSE'], () => this.sub(this.expression));
    this.take('END');
    return { kind: 'case', branches, otherwise, position: this.since(start) };
  });

  private atLambda(): boolean {
    return this.is(this.at('(') ? this.past(1) : 2, '->');
  }

  private readonly lambda = this.RULE('lambda', (): ExpressionNode => {
    const start = this.LA(1);
    const parameters = this.choose<string[]>('parameters', [
      { ALT: () => this.sub(this.identifierList) },
      { ALT: () => [this.sub(this.identifier)] },
    ]);
    this.take('->');
    const body = this.sub(this.expression);
    return { kind: 'lambda', parameters, body, position: this.since(start) };
  });
}
