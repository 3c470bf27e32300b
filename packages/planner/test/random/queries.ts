/**
 * Random queries in the SQL that Spark and DuckDB share. Every relation has the tables' four
 * columns, so any can stand anywhere, and no result depends on an order that the query leaves open.
 */
import { Random } from './random';
import { WORDS } from './tables';

/** The aliases that an expression may read. */
interface Scope {
  readonly own: readonly string[];
  readonly outer: readonly string[];
  /** How many more levels of queries may be nested here. */
  readonly depth: number;
}

export function randomQuery(seed: number): string {
  return new QueryWriter(new Random(seed)).statement();
}

class QueryWriter {
  private aliases = 0;
  private readonly tables = ['big', 'big', 'big', 'sparse', 'sparse', 'dense', 'dense', 'small'];

  constructor(private readonly random: Random) {}

  statement(): string {
    if (this.random.chance(10)) this.tables.push('blank');
    if (this.random.chance(80)) return this.query([], 2);
    const definition = this.query([], 1);
    this.tables.push('reused', 'reused', 'reused', 'reused', 'reused');
    return `WITH reused AS (${definition}) ${this.query([], 2)}`;
  }

  private query(outer: readonly string[], depth: number): string {
    const inner = () => `(${this.query(outer, depth - 1)})`;
    const operator = () =>
      this.random.pick('UNION', 'UNION', 'INTERSECT', 'EXCEPT') + this.random.pick('', ' ALL');
    return this.random.oneOf(
      [10, () => this.select(outer, depth)],
      [depth > 0 ? 2 : 0, () => `${inner()} ${operator()} ${inner()}`],
      [2, () => `${this.select(outer, depth)} ${this.limit()}`],
    );
  }

  private limit(): string {
    const keys = [1, 2, 3, 4].map((position) => this.sortKey(String(position)));
    const offset = this.random.chance(30) ? ` OFFSET ${this.random.below(3)}` : '';
    return `ORDER BY ${keys.join(', ')} LIMIT ${this.random.pick(0, 1, 1, 2, 3, 4, 5, 8, 9)}${offset}`;
  }

  private sortKey(value: string): string {
    return `${value} ${this.random.pick('ASC', 'DESC')} NULLS ${this.random.pick('FIRST', 'LAST')}`;
  }

  private select(outer: readonly string[], depth: number): string {
    const { source, scope } = this.source(outer, depth);
    if (this.random.chance(30)) return this.grouped(source, scope);
    const last = this.random.chance(20) ? this.window(scope) : this.number(scope);
    const items = named(this.number(scope), this.number(scope), last, this.text(scope));
    return `SELECT ${this.random.chance(15) ? 'DISTINCT ' : ''}${items} ${source}`;
  }

  private grouped(source: string, scope: Scope): string {
    const local = { own: scope.own, outer: [], depth: 0 };
    const [key, text] = [this.column(local), `${this.alias(local)}.s`];
    const [first, second, third] = [0, 1, 2].map(() => this.aggregate(local));
    const having = this.random.chance(25) ? ` HAVING ${third} ${this.operator()} 1` : '';
    const byKey = named(key, first, second, `min(${text})`);
    const byBoth = named(key, first, second, text);
    return this.random.pick(
      `SELECT ${named(first, second, third, `max(${text})`)} ${source}${having}`,
      `SELECT ${byKey} ${source} GROUP BY ${key}${having}`,
      `SELECT ${byBoth} ${source} GROUP BY ${key}, ${text}${having}`,
      `SELECT ${byBoth} ${source} GROUP BY GROUPING SETS ((${key}, ${text}), (${key}), (${text}))`,
    );
  }

  private aggregate(scope: Scope): string {
    const name = this.random.pick('count', 'count', 'sum', 'min', 'max');
    const argument = `${this.random.chance(30) ? 'DISTINCT ' : ''}${this.number(scope)}`;
    const call = this.random.chance(15) ? 'count(*)' : `${name}(${argument})`;
    return this.random.chance(15) ? `${call} FILTER (WHERE ${this.condition(scope)})` : call;
  }

  private window(scope: Scope): string {
    const value = () => this.column({ ...scope, outer: [] });
    const call = this.random.pick('rank()', 'dense_rank()', 'count(*)', `sum(${value()})`);
    const partition = this.random.chance(70) ? `PARTITION BY ${value()} ` : '';
    return `${call} OVER (${partition}ORDER BY ${this.sortKey(value())})`;
  }

  /** The FROM and WHERE clauses. */
  private source(outer: readonly string[], depth: number): { source: string; scope: Scope } {
    const first = `t${++this.aliases}`;
    let source = `FROM ${this.relation(outer, depth)} ${first}`;
    let scope: Scope = { own: [first], outer, depth };
    for (let joins = this.random.pick(0, 0, 0, 1, 1, depth + 1); joins > 0; joins--) {
      const alias = `t${++this.aliases}`;
      const both = { ...scope, own: [...scope.own, alias] };
      const type = this.random.pick('', '', '', 'LEFT', 'LEFT', 'RIGHT', 'FULL', 'SEMI', 'ANTI');
      const isLateral = depth > 0 && ['', 'LEFT'].includes(type) && this.random.chance(20);
      source += isLateral
        ? ` ${type} JOIN LATERAL (${this.query(scope.own, depth - 1)}) ${alias} ON true`
        : ` ${type} JOIN ${this.relation(outer, depth)} ${alias} ON ${this.on(scope, alias)}`;
      if (type !== 'SEMI' && type !== 'ANTI') scope = both;
    }
    const conditions = [];
    if (outer.length > 0 && this.random.chance(75)) conditions.push(this.link(scope.own, outer));
    if (this.random.chance(45)) conditions.push(this.condition(scope));
    const where = conditions.length > 0 ? ` WHERE ${conditions.join(' AND ')}` : '';
    return { source: source + where, scope };
  }

  private relation(outer: readonly string[], depth: number): string {
    const isDerived = depth > 0 && this.random.chance(25);
    return isDerived ? `(${this.query(outer, depth - 1)})` : this.random.pick(...this.tables);
  }

  private on(left: Scope, right: string): string {
    const depth = this.random.chance(30) ? left.depth : 0;
    const both = { own: [...left.own, right], outer: [], depth };
    return this.random.oneOf(
      [5, () => this.link(left.own, [right])],
      [4, () => `${this.link(left.own, [right])} AND ${this.condition(both)}`],
      [1, () => this.condition(both)],
    );
  }

  /** A comparison between two groups of relations: mostly an equality. */
  private link(these: readonly string[], those: readonly string[]): string {
    const [left, right] = [these, those].map((own) => this.column({ own, outer: [], depth: 0 }));
    const operator = this.random.chance(70) ? '=' : this.operator();
    return `(${left} ${operator} ${right}${this.random.chance(10) ? ' + 1' : ''})`;
  }

  private operator(): string {
    return this.random.pick('=', '<>', '<>', '<', '<=', '>', '>=', '>=', 'IS NOT DISTINCT FROM');
  }

  private condition(scope: Scope): string {
    const not = () => this.random.pick('', 'NOT ');
    const constant = () => (this.random.chance(8) ? 'NULL' : this.random.below(4));
    const condition = () => this.condition(scope);
    const nested = scope.depth > 0 ? 3 : 0;
    const written = this.random.oneOf(
      [6, () => `${this.number(scope)} ${this.operator()} ${constant()}`],
      [3, () => `${this.number(scope)} ${this.operator()} ${this.number(scope)}`],
      [1, () => `${this.text(scope)} ${this.operator()} ${this.text(scope)}`],
      [2, () => `${this.column(scope)} IS ${not()}NULL`],
      [1, () => `${this.column(scope)} ${not()}IN (${constant()}, ${constant()})`],
      [4, () => `${not()}(${condition()} ${this.random.pick('AND', 'OR', 'OR')} ${condition()})`],
      [1, () => this.factorable(scope)],
      [nested, () => `${not()}EXISTS (${this.subquery(scope)})`],
      [nested, () => `${this.column(scope)} ${not()}IN (${this.oneColumn(scope, 'b')})`],
    );
    return `(${written})`;
  }

  private factorable(scope: Scope): string {
    const [common, first, second] = [0, 1, 2].map(() => this.condition({ ...scope, depth: 0 }));
    return `${common} AND ${first} OR ${second} AND ${common}`;
  }

  /** As in Spark, it sees only the query right around it. */
  private subquery({ own, depth }: Scope): string {
    return this.query(this.random.chance(80) ? own : [], depth - 1);
  }

  private oneColumn(scope: Scope, item: string, clauses = ''): string {
    const alias = `t${++this.aliases}`;
    const rows = `FROM (${this.subquery(scope)}) ${alias}`;
    return `SELECT ${item.replace(/\b[abc]\b/, `${alias}.$&`)} ${rows}${clauses}`;
  }

  private scalarSubquery(scope: Scope): string {
    const item = this.random.pick('count(*)', 'count(b) + 1', 'sum(c)', 'coalesce(max(a), 2)');
    return this.random.oneOf(
      [4, () => this.oneColumn(scope, item)],
      [1, () => this.oneColumn(scope, item, ` HAVING count(*) ${this.operator()} 1`)],
      [2, () => this.oneColumn(scope, 'a', ` ORDER BY ${this.sortKey('1')} LIMIT 1`)],
    );
  }

  private number(scope: Scope): string {
    const number = () => this.number(scope);
    const truth = (condition: string) => `CAST(${condition} AS INT)`;
    return this.random.oneOf(
      [22, () => this.column(scope)],
      [1, () => `(${this.random.below(4)} + 0)`],
      [2, () => `(${number()} ${this.random.pick('+', '-')} ${number()})`],
      [1, () => `coalesce(${number()}, ${this.random.below(3)})`],
      [1, () => `CASE WHEN ${this.condition(scope)} THEN ${number()} ELSE ${number()} END`],
      [1, () => truth(this.condition(scope))],
      [scope.depth > 0 ? 2 : 0, () => `(${this.scalarSubquery(scope)})`],
    );
  }

  private text(scope: Scope): string {
    return this.random.chance(80) ? `${this.alias(scope)}.s` : `'${this.random.pick(...WORDS)}'`;
  }

  private column(scope: Scope): string {
    return `${this.alias(scope)}.${this.random.pick('a', 'b', 'c')}`;
  }

  private alias({ own, outer }: Scope): string {
    return this.random.pick(...(outer.length > 0 && this.random.chance(8) ? outer : own));
  }
}

function named(a: string, b: string, c: string, s: string): string {
  return `${a} AS a, ${b} AS b, ${c} AS c, ${s} AS s`;
}
