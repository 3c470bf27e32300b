import { SparkError } from '@firesteel/base';
import type { ExpressionNode, QueryNode, UnpivotGroupNode } from '@firesteel/planner';
import { call } from '../build/operators';
import { sampleOf } from '../build/queries';
import { syntaxError } from '../errors';
import { GroupingGrammar } from './grouping';

/** The clauses that follow a relation and make another of it. */
export abstract class ReshapingGrammar extends GroupingGrammar {
  protected atPivot(): boolean {
    return this.at('PIVOT', '(') || (this.at('UNPIVOT') && this.is(2, '(', 'INCLUDE', 'EXCLUDE'));
  }

  protected readonly pivotOrUnpivot = this.RULE('pivotOrUnpivot', (input: QueryNode): QueryNode =>
    this.choose('PIVOT or UNPIVOT', [
      { ALT: () => this.pivot(input) },
      { ALT: () => this.unpivot(input) },
    ]),
  );

  private pivot(input: QueryNode): QueryNode {
    const start = this.take('PIVOT');
    this.take('(');
    const aggregates = this.list(() => this.pivotAggregate());
    this.take('FOR');
    const columns = this.oneOrSeveral<ExpressionNode>(() => this.sub(this.columnName));
    const column = columns.length === 1 ? columns[0] : { ...call('struct', columns), row: true };
    this.take('IN');
    const values = this.parenthesized(() => this.list(() => this.sub(this.namedExpression)));
    this.take(')');
    return { kind: 'pivot', input, column, values, aggregates, position: this.since(start) };
  }

  private pivotAggregate(): ExpressionNode {
    const operand = this.sub(this.expression);
    const name = this.when(this.accept('AS') || (this.at('name') && !this.at('FOR')), () =>
      this.sub(this.identifier),
    );
    return name === undefined ? operand : { kind: 'alias', operand, names: [name] };
  }

  private unpivot(input: QueryNode): QueryNode {
    const start = this.take('UNPIVOT');
    const includeNulls = this.accept('INCLUDE', 'NULLS');
    this.after(['EXCLUDE'], () => this.take('NULLS'));
    this.take('(');
    const valueColumns = this.oneOrSeveral(() => this.sub(this.identifier));
    this.take('FOR');
    const nameColumn = this.sub(this.identifier);
    this.take('IN');
    const groups = this.parenthesized(() => this.list(() => this.unpivotGroup()));
    this.take(')');
    const position = this.since(start);
    return { kind: 'unpivot', input, groups, nameColumn, valueColumns, includeNulls, position };
  }

  private unpivotGroup(): UnpivotGroupNode {
    const columns = this.oneOrSeveral(() => this.sub(this.columnName));
    const alias = this.when(this.accept('AS') || this.at('name'), () => this.sub(this.identifier));
    return { columns, alias };
  }

  /** `a` or `(a, b)`. */
  private oneOrSeveral<T>(item: () => T): T[] {
    const several = this.when(this.at('('), () => this.parenthesized(() => this.list(item)));
    return this.when(!several, () => [item()]) ?? several!;
  }

  protected readonly lateralView = this.RULE('lateralView', (input: QueryNode): QueryNode => {
    const start = this.LA(1);
    this.take('LATERAL', 'VIEW');
    const outer = this.accept('OUTER');
    const callStart = this.LA(1);
    const call = this.sub(this.call, this.sub(this.qualifiedName), callStart);
    const name = this.when(!this.at('AS', 'name'), () => this.sub(this.identifier));
    const hasColumns = this.accept('AS') || (this.at('name') && !this.startsClause(1));
    const columns = this.when(hasColumns, () => this.list(() => this.sub(this.identifier)));
    return { kind: 'lateralView', input, call, outer, name, columns, position: this.since(start) };
  });

  protected readonly sample = this.RULE('sample', (input: QueryNode): QueryNode => {
    const start = this.take('TABLESAMPLE');
    if (this.at('SYSTEM')) this.refuseClause();
    this.accept('BERNOULLI');
    const size = this.parenthesized(() =>
      this.choose<number | ExpressionNode>('the size of the sample', [
        { ALT: () => this.bucketFraction() },
        { GATE: () => this.is(this.at('-') ? 3 : 2, 'PERCENT'), ALT: () => this.percentFraction() },
        { ALT: () => this.rowCount() },
      ]),
    );
    const seed = this.when(this.at('REPEATABLE', '('), () => {
      this.take('REPEATABLE');
      return this.parenthesized(() => this.sub(this.integerValue));
    });
    const position = this.since(start);
    if (typeof size === 'number') return sampleOf(input, size, seed, position);
    return { kind: 'limit', input, limit: size, position };
  });

  private bucketFraction(): number {
    this.take('BUCKET');
    const taken = this.sub(this.integerValue);
    this.take('OUT', 'OF');
    const buckets = this.sub(this.integerValue);
    if (this.at('ON')) {
      throw syntaxError('Buckets are drawn at random: leave out ON.', this.spanOf(this.LA(1)));
    }
    return taken / buckets;
  }

  private percentFraction(): number {
    const sign = this.accept('-') ? -1 : 1;
    const { image } = this.take('number');
    this.take('PERCENT');
    return (sign * Number(image)) / 100;
  }

  private rowCount(): ExpressionNode {
    const count = this.sub(this.expression);
    this.take('ROWS');
    return count;
  }

  /** Refuses a pivot where Spark's grammar reads one only to say so. */
  protected refusePivot(condition: string, reason: string): void {
    if (!this.atPivot()) return;
    const position = this.spanOf(this.LA(1));
    throw new SparkError(`NOT_ALLOWED_IN_FROM.${condition}`, reason, { position });
  }
}
