import { SparkError, unsupported } from '@firesteel/base';
import type { ExpressionNode, QueryNode, WithColumnsNode } from '@firesteel/planner';
import type { ParserMethod } from 'chevrotain';
import { asOrdinal } from '../build/literals';
import { withoutAlias } from '../build/operators';
import { applySetOperators, type SetStep } from '../build/queries';
import { syntaxError } from '../errors';
import { SelectGrammar } from './select';

/** The operators that follow `|>`. */
export abstract class PipeGrammar extends SelectGrammar {
  protected abstract readonly setStep: ParserMethod<[], SetStep>;

  protected readonly pipeOperator = this.RULE('pipeOperator', (source: QueryNode): QueryNode => {
    this.take('|>');
    const start = this.LA(1);
    const earlierWindows = this.windowReferences.length;
    const input: QueryNode = { kind: 'pipe', input: source };
    const result = this.choose<QueryNode>('a pipe operator', [
      { ALT: () => this.pipeSelect(input) },
      { ALT: () => this.pipeExtend(input) },
      { ALT: () => this.pipeSet(input) },
      { ALT: () => this.pipeDrop(input) },
      { ALT: () => this.pipeAlias(source) },
      { ALT: () => this.pipeWhere(input) },
      { ALT: () => this.pipeAggregate(input) },
      { ALT: () => this.pipePivot(input) },
      { ALT: () => this.sub(this.sample, input) },
      { ALT: () => this.sub(this.join, input) },
      { ALT: () => applySetOperators(source, [this.sub(this.setStep)]) },
      { ALT: () => this.pipeOrdering(input) },
      { GATE: () => this.is(1, 'LIMIT', 'OFFSET'), ALT: () => this.limited(input) },
    ]);
    this.windowClause(earlierWindows);
    return { position: this.since(start), ...result };
  });

  private pipeSelect(input: QueryNode): QueryNode {
    const start = this.LA(1);
    const result = this.sub(this.select, input);
    if (result.kind === 'select' && (result.input !== input || result.having || result.qualify)) {
      throw syntaxError('After |> SELECT, each clause needs a |> of its own.', this.since(start));
    }
    return result;
  }

  private pipeExtend(input: QueryNode): QueryNode {
    this.take('EXTEND');
    const items: ExpressionNode[] = [{ kind: 'star', qualifier: [] }, ...this.selectList()];
    return { kind: 'select', input, items, pipe: 'EXTEND' };
  }

  /** Each assignment sees those before it. */
  private pipeSet(input: QueryNode): QueryNode {
    this.take('SET');
    const assignments = this.list((): Omit<WithColumnsNode, 'input'> => {
      const start = this.LA(1);
      const name = this.sub(this.identifier);
      this.take('=');
      const columns = [{ name, value: this.sub(this.expression) }];
      return { kind: 'withColumns', columns, pipe: 'SET', position: this.since(start) };
    });
    return assignments.reduce((query, assignment) => ({ ...assignment, input: query }), input);
  }

  private pipeDrop(input: QueryNode): QueryNode {
    this.take('DROP');
    const columns = this.list(() => this.sub(this.columnName));
    return { kind: 'dropColumns', input, columns, pipe: 'DROP' };
  }

  private pipeAlias(input: QueryNode): QueryNode {
    this.take('AS');
    return { kind: 'tableAlias', input, name: this.sub(this.identifier) };
  }

  private pipeWhere(input: QueryNode): QueryNode {
    const result = this.sub(this.where, input);
    if (!this.at('WINDOW')) return result;
    throw new SparkError(
      'NOT_ALLOWED_IN_PIPE_OPERATOR_WHERE.WINDOW_CLAUSE',
      '|> WHERE takes no window. Compute the value with |> EXTEND first.',
      { position: this.spanOf(this.LA(1)) },
    );
  }

  private pipeAggregate(input: QueryNode): QueryNode {
    const start = this.take('AGGREGATE');
    const aggregates = this.when(!this.at('GROUP', 'BY'), () => this.selectList());
    const keys = this.after(['GROUP', 'BY'], () => this.list(() => this.pipeGroupingKey()));
    return this.ACTION(() => {
      const groupBy = { keys: (keys ?? []).map(withoutAlias), position: this.since(start) };
      const items = [...(keys ?? []), ...(aggregates ?? [])];
      return { kind: 'select', input, items, groupBy, pipe: 'AGGREGATE' };
    });
  }

  private pipeGroupingKey(): ExpressionNode {
    const start = this.LA(1);
    const isAll = this.at('ALL') && this.endsList(2);
    const key = this.when(!isAll && !this.atGroupingSets(), () => this.sub(this.namedExpression));
    if (key && !this.is(1, 'ROLLUP', 'CUBE', 'SETS')) return asOrdinal(key);
    throw unsupported(
      'PIPE_OPERATOR_AGGREGATE_UNSUPPORTED_CASE',
      '|> AGGREGATE groups by plain keys. For ALL, ROLLUP, CUBE or GROUPING SETS, use SELECT.',
      this.spanOf(start),
    );
  }

  private pipePivot(input: QueryNode): QueryNode {
    const first = this.LA(1).tokenType;
    const result = this.sub(this.pivotOrUnpivot, input);
    if (this.LA(1).tokenType !== first) {
      this.refusePivot('UNPIVOT_WITH_PIVOT', 'PIVOT and UNPIVOT each need a |> of their own.');
    }
    return result;
  }

  private pipeOrdering(input: QueryNode): QueryNode {
    const result = this.sub(this.ordering, input);
    if (!this.is(1, 'LIMIT', 'OFFSET')) return result;
    throw new SparkError(
      'MULTIPLE_QUERY_RESULT_CLAUSES_WITH_PIPE_OPERATORS',
      'This clause needs a |> of its own.',
      { position: this.spanOf(this.LA(1)) },
    );
  }
}
