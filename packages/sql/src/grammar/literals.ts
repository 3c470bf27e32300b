import type { ExpressionNode, LiteralNode } from '@firesteel/planner';
import { fieldOfUnit, intervalLiteral, type IntervalPiece } from '../build/intervals';
import { numberLiteral, typedLiteral, wordLiteral } from '../build/literals';
import { decodeString, stringLiteral } from '../build/strings';
import { TypeGrammar } from './types';

export abstract class LiteralGrammar extends TypeGrammar {
  protected atLiteral(): boolean {
    return (
      this.is(1, 'number', 'string', '-', ':', '?') ||
      (this.is(1, 'NULL', 'TRUE', 'FALSE') && !this.is(2, '(', '.')) ||
      this.at('name', 'string') ||
      this.atInterval()
    );
  }

  protected readonly literal = this.RULE('literal', (): ExpressionNode => {
    const start = this.LA(1);
    return this.choose<ExpressionNode>('a constant', [
      { ALT: () => this.sub(this.number) },
      { ALT: () => stringLiteral(this.strings(), this.since(start)) },
      { ALT: () => this.sub(this.valueParameter) },
      { ALT: () => wordLiteral(this.takeOne('NULL', 'TRUE', 'FALSE'), this.since(start)) },
      { GATE: () => this.atInterval(), ALT: () => this.sub(this.interval) },
      { ALT: () => this.typedLiteral() },
    ]);
  });

  /** The sign belongs to the literal, so that the least INT is an INT. */
  protected readonly number = this.RULE('number', (): LiteralNode => {
    const start = this.LA(1);
    const sign = this.accept('-') ? '-' : '';
    const { image } = this.take('number');
    return this.ACTION(() => numberLiteral(sign + image, this.since(start)));
  });

  private typedLiteral(): ExpressionNode {
    const word = this.take('name');
    const { image } = this.take('string');
    return this.ACTION(() => typedLiteral(word.image, decodeString(image), this.since(word)));
  }

  protected atInterval(): boolean {
    return this.at('INTERVAL') && (this.is(2, 'string') || this.startsIntervalPiece(2));
  }

  private startsIntervalPiece(ahead: number): boolean {
    const value = this.is(ahead, '+', '-') ? ahead + 1 : ahead;
    return this.is(value, 'number', 'string') && this.isUnit(value + 1);
  }

  private isUnit(ahead: number): boolean {
    return fieldOfUnit(this.LA(ahead).image) !== undefined;
  }

  protected readonly interval = this.RULE('interval', (): LiteralNode => {
    const start = this.take('INTERVAL');
    const first = this.sub(this.intervalPiece);
    const rest = this.repeat(
      () => first.unit !== undefined && this.startsIntervalPiece(1),
      () => this.sub(this.intervalPiece),
    );
    return this.ACTION(() => intervalLiteral([first, ...rest], this.since(start)));
  });

  private readonly intervalPiece = this.RULE('intervalPiece', (): IntervalPiece => {
    const negative = this.acceptOne('+', '-') === '-';
    const quoted = this.takeOne('number', 'string') === 'string';
    const { image } = this.LA(0);
    const unit = this.when(this.isUnit(1), () => this.take('name').image);
    const to = this.when(this.at('TO') && this.isUnit(2), () => this.take('TO', 'name').image);
    return { negative, quoted, value: quoted ? decodeString(image) : image, unit, to };
  });
}
