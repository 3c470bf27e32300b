import { unsupported } from '@firesteel/base';
import type { CteNode, QueryNode } from '@firesteel/planner';
import { applySetOperators, checkedCtes, type SetStep } from '../build/queries';
import { notSupported } from '../errors';
import { SET_OPERATORS } from './lookahead';
import { PipeGrammar } from './pipes';

const SET_OPERATOR_NAMES = {
  UNION: 'union',
  EXCEPT: 'except',
  MINUS: 'except',
  INTERSECT: 'intersect',
} as const;

/** Wraps a query in the CTEs that came before it, if there were any. */
export type CteScope = (input: QueryNode) => QueryNode;

export abstract class QueryGrammar extends PipeGrammar {
  protected readonly query = this.RULE('query', (): QueryNode =>
    this.nested(() => this.ctes()(this.sub(this.queryBody))),
  );

  protected ctes(): CteScope {
    const clause = this.when(this.at('WITH'), () => {
      const start = this.take('WITH');
      const recursive = !this.is(2, 'AS', '(') && this.accept('RECURSIVE');
      const written = this.list(() => this.sub(this.cte));
      const definitions = this.ACTION(() => checkedCtes(written));
      return { recursive, definitions, position: this.since(start) };
    });
    return (input) => (clause ? { kind: 'with', ...clause, input } : input);
  }

  private readonly cte = this.RULE('cte', (): CteNode => {
    const start = this.LA(1);
    const name = this.sub(this.identifier);
    const position = this.since(start);
    const columns = this.when(this.at('(') && !this.opensQuery(1), () =>
      this.sub(this.identifierList),
    );
    const maxDepth = this.after(['MAX', 'RECURSION', 'LEVEL'], () => this.sub(this.integerValue));
    this.accept('AS');
    const query = this.parenthesized(() => this.sub(this.query));
    return { name, columns, query, maxDepth, position };
  });

  protected readonly queryBody = this.RULE('queryBody', (): QueryNode => {
    const earlierWindows = this.windowReferences.length;
    let query = this.sub(this.queryPrimary);
    this.repeat(
      () => this.is(1, '|>', ...SET_OPERATORS),
      () => (query = this.sub(this.queryStep, query)),
    );
    query = this.resultClauses(query, earlierWindows);
    // Spark needs parentheses for a pipe after ORDER BY or LIMIT, but the meaning is plain.
    this.repeat(
      () => this.at('|>'),
      () => (query = this.sub(this.pipeOperator, query)),
    );
    return query;
  });

  /** One pipe operator, or a whole run of set operators. */
  private readonly queryStep = this.RULE('queryStep', (input: QueryNode): QueryNode => {
    const setOperators = (): QueryNode => {
      const step = (): SetStep => this.sub(this.setStep);
      const steps = [step(), ...this.repeat(() => this.is(1, ...SET_OPERATORS), step)];
      return applySetOperators(input, steps);
    };
    return this.choose('an operator', [
      { ALT: () => this.sub(this.pipeOperator, input) },
      { ALT: setOperators },
    ]);
  });

  protected readonly setStep = this.RULE('setStep', (): SetStep => {
    const start = this.LA(1);
    const word = this.takeOne(...SET_OPERATORS);
    const all = this.acceptOne('ALL', 'DISTINCT') === 'ALL';
    const position = this.since(start);
    const operator = this.ACTION(() => SET_OPERATOR_NAMES[word]);
    return { operator, all, position, right: this.sub(this.queryPrimary) };
  });

  private resultClauses(input: QueryNode, earlierWindows: number): QueryNode {
    const ordered = this.when(this.atOrdering(), () => this.sub(this.ordering, input)) ?? input;
    if (this.atOrdering()) {
      const reason = 'Use one of ORDER BY, SORT BY, CLUSTER BY, and DISTRIBUTE BY with SORT BY.';
      throw unsupported('COMBINATION_QUERY_RESULT_CLAUSES', reason, this.spanOf(this.LA(1)));
    }
    this.windowClause(earlierWindows);
    return this.limited(ordered);
  }

  private readonly queryPrimary = this.RULE('queryPrimary', (): QueryNode =>
    this.choose('a query', [
      { ALT: () => this.sub(this.select) },
      { ALT: () => this.fromFirst() },
      { ALT: () => this.take('TABLE') && this.sub(this.namedRelation) },
      { ALT: () => this.sub(this.values) },
      { ALT: () => this.parenthesized(() => this.sub(this.query)) },
    ]),
  );

  /** `FROM t` alone, or with selects after it, whose results are put together. */
  private fromFirst(): QueryNode {
    const from = this.sub(this.from);
    if (this.at('INSERT')) {
      throw notSupported('MULTI_INSERT', 'INSERT after FROM', this.spanOf(this.LA(1)));
    }
    const inputs = this.repeat(
      () => this.at('SELECT'),
      () => {
        const earlierWindows = this.windowReferences.length;
        return this.resultClauses(this.sub(this.select, from), earlierWindows);
      },
    );
    if (inputs.length < 2) return inputs[0] ?? from;
    return { kind: 'setOperation', operator: 'union', all: true, inputs };
  }
}
