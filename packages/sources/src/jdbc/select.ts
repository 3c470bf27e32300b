/** The query that one task sends. */
import type { DataType, Value } from '@firesteel/columnar';
import { SparkError } from '@firesteel/base';
import type { Filter } from '../connectors/connector';
import type { Dialect, Selection, SqlColumn, Statement } from './dialect';
import type { Share } from './partitions';

/** Far below any database's limit on parameters. */
const MAX_LISTED_VALUES = 1000;

export interface ColumnFilter extends Omit<Filter, 'column'> {
  readonly column: SqlColumn;
}

export interface Select {
  readonly from: string;
  readonly selections: readonly Selection[];
  /** Their values are of the columns' stored types. */
  readonly filters: readonly ColumnFilter[];
  readonly limit?: number;
}

/** Whether the database keeps every row that the filter keeps. The query drops any others. */
function isSafe({ column, operator, values }: ColumnFilter): boolean {
  if (values.length > MAX_LISTED_VALUES) return false;
  return column.compares === 'all' || (column.compares === 'equality' && !/[<>]/.test(operator));
}

class Conditions {
  readonly texts: string[] = [];
  readonly parameters: unknown[] = [];

  constructor(private readonly dialect: Dialect) {}

  addFilter({ column, operator, values }: ColumnFilter): void {
    const name = this.dialect.quote(column.name);
    const slots = this.bind(column, column.stored, values);
    if (!slots) return;
    if (operator === 'isNull') this.texts.push(`${name} IS NULL`);
    else if (operator === 'isNotNull') this.texts.push(`${name} IS NOT NULL`);
    else if (operator === 'in') this.texts.push(`${name} IN (${slots.join(', ')})`);
    else this.texts.push(`${name} ${operator} ${slots[0]}`);
  }

  addShare(share: Share): void {
    // On a line of its own, in case it ends with a comment.
    if (share.kind === 'predicate') this.texts.push(`(${share.sql}\n)`);
    if (share.kind !== 'range') return;
    const { column, type, from, below } = share;
    const name = this.dialect.quote(column.name);
    if (from !== undefined) this.texts.push(`${name} >= ${this.bindEdge(column, type, from)}`);
    if (below === undefined) return;
    const test = `${name} < ${this.bindEdge(column, type, below)}`;
    this.texts.push(from === undefined ? `(${test} OR ${name} IS NULL)` : test);
  }

  private bindEdge(column: SqlColumn, type: DataType, value: Value): string {
    const slots = this.bind(column, type, [value]);
    if (slots) return slots[0];
    const reason = `\`lowerBound\` and \`upperBound\` must be values that ${this.dialect.title} can hold.`;
    throw new SparkError('INVALID_OPTIONS.INVALID_VALUE', reason);
  }

  /** Binds all of the values, or none. */
  private bind(column: SqlColumn, type: DataType, values: readonly Value[]): string[] | undefined {
    const first = this.parameters.length + 1;
    const bound = values.map((value, index) =>
      this.dialect.bind(type, value, first + index, column),
    );
    if (!bound.every((each) => each !== undefined)) return undefined;
    this.parameters.push(...bound.map(([, parameter]) => parameter));
    return bound.map(([sql]) => sql);
  }
}

export function selectStatement(select: Select, share: Share, dialect: Dialect): Statement {
  const conditions = new Conditions(dialect);
  conditions.addShare(share);
  for (const filter of select.filters.filter(isSafe)) conditions.addFilter(filter);
  const clauses = [
    `SELECT ${select.selections.map(dialect.fetch).join(', ') || '1'} FROM ${select.from}`,
    conditions.texts.length > 0 && `WHERE ${conditions.texts.join(' AND ')}`,
    select.limit !== undefined && `LIMIT ${select.limit}`,
  ];
  return { text: clauses.filter(Boolean).join(' '), parameters: conditions.parameters };
}
