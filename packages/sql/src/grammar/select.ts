import { SparkError } from '@firesteel/base';
import type { ExpressionNode, HintNode, QueryNode, SortKeyNode } from '@firesteel/planner';
import { asOrdinal } from '../build/literals';
import { RelationGrammar } from './relations';

type Hint = Omit<HintNode, 'input'>;

/** One `SELECT`, and the clauses that order and cut a query's result. */
export abstract class SelectGrammar extends RelationGrammar {
  /** `given` is the input if it came first, as in `FROM t SELECT a` or `... |> SELECT a`. */
  protected readonly select = this.RULE('select', (given?: QueryNode): QueryNode => {
    const earlierWindows = this.windowReferences.length;
    const start = this.take('SELECT');
    const hints = this.repeat(
      () => this.at('/*+'),
      () => this.sub(this.hints),
    );
    const distinct = this.setQuantifier() === 'DISTINCT';
    const items = this.selectList();
    const position = this.since(start);
    const from = this.when(!given && this.at('FROM'), () => this.sub(this.from));
    const source = this.lateralViews(given ?? from ?? { kind: 'oneRow' });
    const input = this.when(this.at('WHERE'), () => this.sub(this.where, source)) ?? source;
    const groupBy = this.when(this.at('GROUP', 'BY'), () => this.sub(this.groupBy));
    const having = this.after(['HAVING'], () => this.sub(this.expression));
    this.windowClause(earlierWindows);
    const qualify = this.after(['QUALIFY'], () => this.sub(this.expression));
    return hints.flat().reduceRight<QueryNode>((query, hint) => ({ ...hint, input: query }), {
      kind: 'select',
      input,
      items,
      groupBy,
      having,
      qualify,
      distinct,
      position,
    });
  });

  protected selectList(): ExpressionNode[] {
    return this.list(() => {
      if (this.is(0, ',') && this.at('FROM', 'name') && !this.is(2, 'FROM', 'AS')) {
        const position = this.spanOf(this.LA(0));
        const reason = 'The select list ends in a comma. Remove it.';
        throw new SparkError('TRAILING_COMMA_IN_SELECT', reason, { position });
      }
      return this.sub(this.namedExpression);
    });
  }

  private readonly hints = this.RULE('hints', (): Hint[] => {
    const hint = (): Hint => {
      const start = this.LA(1);
      const name = this.sub(this.identifier);
      const args = this.when(this.at('('), () => this.parenthesized(() => this.expressions()));
      const position = this.since(start);
      this.accept(',');
      return { kind: 'hint', name, args: args ?? [], position };
    };
    this.take('/*+');
    const hints = [hint(), ...this.repeat(() => this.at('name'), hint)];
    this.take('*/');
    return hints;
  });

  protected readonly where = this.RULE('where', (input: QueryNode): QueryNode => {
    const start = this.take('WHERE');
    const condition = this.sub(this.expression);
    return { kind: 'filter', input, condition, position: this.since(start) };
  });

  protected atOrdering(): boolean {
    return this.is(1, 'ORDER', 'SORT', 'CLUSTER', 'DISTRIBUTE') && this.is(2, 'BY');
  }

  protected readonly ordering = this.RULE('ordering', (input: QueryNode): QueryNode => {
    const start = this.LA(1);
    const word = this.takeOne('ORDER', 'SORT', 'CLUSTER', 'DISTRIBUTE');
    this.take('BY');
    const sorts = word === 'ORDER' || word === 'SORT';
    const spread = this.when(!sorts, () => this.expressions().map(ascending));
    const hasKeys = sorts || (word === 'DISTRIBUTE' && this.accept('SORT', 'BY'));
    const keys = this.when(hasKeys, () => this.sub(this.sortKeys));
    const position = this.since(start);
    return this.ACTION(() => {
      const source: QueryNode = spread
        ? { kind: 'repartition', input, method: 'hash', keys: spread, position }
        : input;
      const order = word === 'CLUSTER' ? spread : keys;
      if (!order) return source;
      const placed = order.map((key) => ({ ...key, expression: asOrdinal(key.expression) }));
      return { kind: 'sort', input: source, keys: placed, global: word === 'ORDER', position };
    });
  });

  /** `LIMIT`, `OFFSET`, both or neither. */
  protected limited(input: QueryNode): QueryNode {
    const start = this.LA(1);
    const limit = this.after(['LIMIT'], () =>
      this.when(!this.accept('ALL'), () => this.sub(this.expression)),
    );
    const offset = this.after(['OFFSET'], () => this.sub(this.expression));
    if (!limit && !offset) return input;
    return { kind: 'limit', input, limit, offset, position: this.since(start) };
  }
}

function ascending(expression: ExpressionNode): SortKeyNode {
  return { expression, descending: false, nullsFirst: true };
}
