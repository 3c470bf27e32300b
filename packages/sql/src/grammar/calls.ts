import { INT } from '@firesteel/columnar';
import type { CallNode, ExpressionNode } from '@firesteel/planner';
import type { IToken, ParserMethod } from 'chevrotain';
import { functionCall, type CallArgument } from '../build/calls';
import { call } from '../build/operators';
import { stringLiteral } from '../build/strings';
import { notSupported } from '../errors';
import { nameOf } from '../names';
import { WindowGrammar } from './windows';

const TRIM_FUNCTIONS = { BOTH: 'trim', LEADING: 'ltrim', TRAILING: 'rtrim' };

/** Function calls, and the functions that standard SQL gives a syntax of their own. */
export abstract class CallGrammar extends WindowGrammar {
  protected abstract readonly value: ParserMethod<[], ExpressionNode>;
  abstract readonly namedExpression: ParserMethod<[], ExpressionNode>;

  /** What follows a function's name, which began at `start`. */
  protected readonly call = this.RULE('call', (name: string[], start: IToken): CallNode => {
    this.take('(');
    const quantifier = this.setQuantifier();
    const takesAliases = this.ACTION(() => /^struct$/i.test(name.join('.')));
    const args = this.when(!this.at(')'), () => this.list(() => this.callArgument(takesAliases)));
    const innerNulls = this.nullTreatment();
    this.take(')');
    const withinGroup = this.after(['WITHIN', 'GROUP'], () => {
      this.take('(', 'ORDER', 'BY');
      const keys = this.sub(this.sortKeys);
      this.take(')');
      return keys;
    });
    const filter = this.after(['FILTER', '(', 'WHERE'], () => {
      const condition = this.sub(this.expression);
      this.take(')');
      return condition;
    });
    const ignoreNulls = this.nullTreatment() ?? innerNulls;
    const hasWindow = this.at('OVER') && this.is(2, '(', 'name') && !this.startsClause(2);
    const over = this.when(hasWindow, () => this.nested(() => this.sub(this.over)));
    return this.ACTION(() => ({
      ...functionCall(name, args ?? [], this.since(start)),
      ...(quantifier === 'DISTINCT' && { distinct: true }),
      ...(withinGroup && { withinGroup }),
      ...(filter && { filter }),
      ...(ignoreNulls !== undefined && { ignoreNulls }),
      ...(over && { over }),
    }));
  });

  protected setQuantifier(): 'DISTINCT' | 'ALL' | undefined {
    const present = this.is(1, 'DISTINCT', 'ALL') && (this.startsOperand(2) || this.is(2, '*'));
    return this.when(present, () => this.takeOne('DISTINCT', 'ALL'));
  }

  private nullTreatment(): boolean | undefined {
    return (
      this.after(['IGNORE', 'NULLS'], () => true) ?? this.after(['RESPECT', 'NULLS'], () => false)
    );
  }

  private callArgument(takesAlias: boolean): CallArgument {
    const start = this.LA(1);
    const name = this.when(this.at('name', '=>'), () => this.take('name', '=>') && nameOf(start));
    if (this.at('TABLE') && this.startsOperand(2)) {
      throw notSupported('TABLE_ARGUMENT', 'tables as arguments', this.spanOf(this.LA(1)));
    }
    const value = this.sub(takesAlias ? this.namedExpression : this.expression);
    return name === undefined ? value : { name, value, position: this.since(start) };
  }

  /** Without their inner keywords, these are ordinary calls. */
  protected atSpecialCall(): boolean {
    if (!this.is(2, '(')) return false;
    if (this.is(1, 'CAST', 'TRY_CAST')) return true;
    if (this.is(1, 'EXTRACT', 'TRIM')) return this.encloses(2, 'FROM');
    if (this.is(1, 'SUBSTRING', 'SUBSTR')) return this.encloses(2, 'FROM', 'FOR');
    if (this.at('OVERLAY')) return this.encloses(2, 'PLACING');
    return this.at('POSITION') && this.encloses(2, 'IN') && !this.encloses(2, ',');
  }

  protected readonly specialCall = this.RULE('specialCall', (): ExpressionNode => {
    const start = this.LA(1);
    const node = this.choose<ExpressionNode>('a function', [
      { ALT: () => this.cast() },
      { ALT: () => this.extract() },
      { ALT: () => this.trim() },
      { ALT: () => this.substring() },
      { ALT: () => this.overlay() },
      { ALT: () => this.position() },
    ]);
    this.take(')');
    return { ...node, position: this.since(start) };
  });

  private cast(): ExpressionNode {
    const orNull = this.takeOne('CAST', 'TRY_CAST') === 'TRY_CAST';
    this.take('(');
    const operand = this.sub(this.expression);
    this.take('AS');
    return { kind: 'cast', operand, type: this.sub(this.dataType), orNull };
  }

  private extract(): ExpressionNode {
    const field = this.take('EXTRACT', '(', 'name');
    this.take('FROM');
    const source = this.sub(this.value);
    return call('extract', [stringLiteral(nameOf(field), this.spanOf(field)), source]);
  }

  private trim(): ExpressionNode {
    this.take('TRIM', '(');
    const side = this.acceptOne('BOTH', 'LEADING', 'TRAILING') ?? 'BOTH';
    const characters = this.when(!this.at('FROM'), () => this.sub(this.value));
    this.take('FROM');
    const source = this.sub(this.value);
    return this.ACTION(() => call(TRIM_FUNCTIONS[side], given(characters, source)));
  }

  private substring(): ExpressionNode {
    this.takeOne('SUBSTRING', 'SUBSTR');
    this.take('(');
    const source = this.sub(this.value);
    this.when(!this.accept(','), () => this.take('FROM'));
    const from = this.sub(this.value);
    const length = this.when(this.acceptOne('FOR', ',') !== undefined, () => this.sub(this.value));
    return call('substring', given(source, from, length));
  }

  private overlay(): ExpressionNode {
    this.take('OVERLAY', '(');
    const source = this.sub(this.value);
    this.take('PLACING');
    const replacement = this.sub(this.value);
    this.take('FROM');
    const from = this.sub(this.value);
    const length = this.after(['FOR'], () => this.sub(this.value));
    return call('overlay', given(source, replacement, from, length));
  }

  private position(): ExpressionNode {
    this.take('POSITION', '(');
    const wanted = this.sub(this.value);
    this.take('IN');
    const source = this.sub(this.value);
    return call('locate', [wanted, source, { kind: 'literal', type: INT, value: 1 }]);
  }
}

function given(...args: (ExpressionNode | undefined)[]): ExpressionNode[] {
  return args.filter((argument) => argument !== undefined);
}
