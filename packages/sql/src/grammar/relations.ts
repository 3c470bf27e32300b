import { SparkError } from '@firesteel/base';
import type { JoinNode, QueryNode } from '@firesteel/planner';
import type { IToken } from 'chevrotain';
import { itemsOfRow } from '../build/operators';
import { checkedJoin } from '../build/queries';
import { notSupported } from '../errors';
import type { Terminal } from '../lexer/tokens';
import { SET_OPERATORS } from './lookahead';
import { ReshapingGrammar } from './reshaping';

const JOIN_TYPES = ['INNER', 'CROSS', 'LEFT', 'RIGHT', 'FULL', 'SEMI', 'ANTI'] as const;

/** The only words that cannot be a table's alias. */
const NOT_ALIASES: Terminal[] = [
  ...JOIN_TYPES,
  ...SET_OPERATORS,
  ...(['JOIN', 'NATURAL', 'LATERAL', 'ON', 'USING'] as const),
];

interface TableAlias {
  readonly name: string;
  readonly columns?: string[];
}

/** The `FROM` clause. */
export abstract class RelationGrammar extends ReshapingGrammar {
  /** As in Spark, a comma binds as a join does: `a, b JOIN c ON ...` can refer to `a`. */
  protected readonly from = this.RULE('from', (): QueryNode => {
    this.take('FROM');
    let query = this.extended(this.joinSide().right);
    this.repeat(
      () => this.at(','),
      () => {
        const start = this.take(',');
        const side = this.joinSide();
        const position = this.since(start);
        query = this.extended({ kind: 'join', type: 'inner', left: query, ...side, position });
      },
    );
    return this.lateralViews(query);
  });

  protected lateralViews(input: QueryNode): QueryNode {
    let query = input;
    this.repeat(
      () => this.at('LATERAL', 'VIEW'),
      () => (query = this.sub(this.lateralView, query)),
    );
    this.refusePivot('LATERAL_WITH_PIVOT', 'Put the LATERAL VIEW in a subquery to pivot it.');
    return query;
  }

  /** The relation with the joins and pivots that follow it. */
  private extended(relation: QueryNode): QueryNode {
    let query = relation;
    this.repeat(
      () => this.atJoin() || this.atPivot(),
      () => (query = this.sub(this.extension, query)),
    );
    return query;
  }

  private readonly extension = this.RULE('extension', (input: QueryNode): QueryNode =>
    this.choose('a join', [
      { ALT: () => this.aliased(this.LA(1), this.sub(this.pivotOrUnpivot, input)) },
      { ALT: () => this.sub(this.join, input) },
    ]),
  );

  protected atJoin(): boolean {
    return this.is(1, 'JOIN', 'NATURAL', ...JOIN_TYPES);
  }

  protected readonly join = this.RULE('join', (left: QueryNode): QueryNode => {
    const start = this.LA(1);
    const natural = this.accept('NATURAL');
    const type = this.joinType();
    this.take('JOIN');
    const side = this.joinSide();
    const condition = this.when(!natural && this.at('ON'), () => {
      this.take('ON');
      return this.sub(this.expression);
    });
    const using = this.when(!natural && !condition && this.at('USING'), () => {
      this.take('USING');
      return this.sub(this.identifierList);
    });
    const position = this.since(start);
    return this.ACTION(() =>
      checkedJoin({ kind: 'join', type, left, ...side, condition, using, natural, position }),
    );
  });

  private joinType(): JoinNode['type'] {
    const word = this.acceptOne(...JOIN_TYPES) ?? 'INNER';
    const filtering = this.when(word === 'LEFT' && this.is(1, 'SEMI', 'ANTI'), () =>
      this.takeOne('SEMI', 'ANTI'),
    );
    const isOuter = !filtering && ['LEFT', 'RIGHT', 'FULL'].includes(word);
    this.when(isOuter && this.at('OUTER'), () => this.take('OUTER'));
    return this.ACTION(() => (filtering ?? word).toLowerCase() as JoinNode['type']);
  }

  private joinSide(): { right: QueryNode; lateral: boolean } {
    const lateral = this.accept('LATERAL');
    if (lateral && !this.opensQuery(1) && (this.at('VALUES') || !this.at('name', '('))) {
      this.ACTION(() => {
        throw new SparkError(
          'INVALID_SQL_SYNTAX.LATERAL_WITHOUT_SUBQUERY_OR_TABLE_VALUED_FUNC',
          'LATERAL goes before a subquery or a table function.',
          { position: this.spanOf(this.LA(0)) },
        );
      });
    }
    return { right: this.sub(this.relation), lateral };
  }

  protected readonly relation = this.RULE('relation', (): QueryNode => {
    const start = this.LA(1);
    const sampled = (input: QueryNode): QueryNode =>
      this.when(this.at('TABLESAMPLE') && this.is(2, '(', 'BERNOULLI', 'SYSTEM'), () =>
        this.sub(this.sample, input),
      ) ?? input;
    const subquery = (): QueryNode => {
      const input = sampled(this.parenthesized(() => this.sub(this.query)));
      return { kind: 'tableAlias', input, ...this.tableAlias(), position: this.since(start) };
    };
    const group = (): QueryNode => this.parenthesized(() => this.extended(this.joinSide().right));
    return this.choose('a table', [
      { GATE: () => this.opensQuery(1), ALT: subquery },
      { GATE: () => this.atValues(), ALT: () => this.sub(this.values) },
      { ALT: () => this.aliased(start, sampled(this.nested(group))) },
      { ALT: () => this.aliased(start, sampled(this.sub(this.namedRelation))) },
    ]);
  });

  /** A table, a table function, a file's path in quotes, or a parameter. */
  protected readonly namedRelation = this.RULE('namedRelation', (): QueryNode => {
    const start = this.LA(1);
    const file = (): QueryNode => {
      const paths = [this.strings()];
      return { kind: 'source', paths, options: new Map(), position: this.since(start) };
    };
    return this.choose('a name of a table', [
      { ALT: file },
      { ALT: () => this.sub(this.tableParameter) },
      { ALT: () => this.tableOrFunction() },
    ]);
  });

  private tableOrFunction(): QueryNode {
    const start = this.LA(1);
    if (start.image.toUpperCase() === 'STREAM' && this.is(2, '(')) {
      throw notSupported('STREAMING', 'streaming', this.spanOf(start));
    }
    const name = this.sub(this.qualifiedName);
    const call = this.when(this.at('('), () => this.sub(this.call, name, start));
    if (this.at('name', 'AS', 'OF') || this.at('FOR', 'name', 'AS', 'OF')) {
      throw notSupported('TIME_TRAVEL', 'earlier versions of a table', this.spanOf(this.LA(1)));
    }
    if (this.at('WITH') && !this.endsList(2)) this.refuseClause();
    const position = this.since(start);
    return call ? { kind: 'tableFunction', call, position } : { kind: 'table', name, position };
  }

  private atValues(): boolean {
    if (!this.startsOperand(2) || this.startsClause(2)) return false;
    // `FROM values v` reads a table of that name.
    return !this.is(2, 'name') || this.is(2, 'NULL', 'TRUE', 'FALSE') || !this.endsAlias(3);
  }

  private endsAlias(ahead: number): boolean {
    return this.endsList(ahead) || this.startsClause(ahead) || this.is(ahead, ...NOT_ALIASES);
  }

  protected readonly values = this.RULE('values', (): QueryNode => {
    const start = this.take('VALUES');
    const rows = this.expressions().map(itemsOfRow);
    const alias = this.tableAlias();
    const position = this.since(start);
    const input: QueryNode = { kind: 'values', rows, columns: alias?.columns, position };
    return alias ? { kind: 'tableAlias', input, name: alias.name, position } : input;
  });

  private aliased(start: IToken, input: QueryNode): QueryNode {
    const alias = this.tableAlias();
    return alias ? { kind: 'tableAlias', input, ...alias, position: this.since(start) } : input;
  }

  private tableAlias(): TableAlias | undefined {
    const isAlias =
      (this.at('AS', 'name') || (this.at('name') && !this.endsAlias(1))) &&
      !this.atPivot() &&
      !this.at('INSERT', 'name');
    return this.when(isAlias, () => {
      this.when(this.at('AS', 'name'), () => this.take('AS'));
      const name = this.sub(this.identifier);
      return { name, columns: this.when(this.at('('), () => this.sub(this.identifierList)) };
    });
  }
}
