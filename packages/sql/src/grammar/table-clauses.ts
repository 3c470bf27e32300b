import { SparkError } from '@firesteel/base';
import type { ColumnDefinitionNode, CreateTableNode } from '@firesteel/planner';
import { decodeString } from '../build/strings';
import { notSupported } from '../errors';
import type { Terminal } from '../lexer/tokens';
import { QueryGrammar } from './queries';

// prettier-ignore
const TABLE_CLAUSES: Terminal[] = [
  'USING', 'STORED', 'OPTIONS', 'PARTITIONED', 'LOCATION', 'COMMENT', 'TBLPROPERTIES',
];

/** The words of Spark's other table clauses and column options. */
// prettier-ignore
const REFUSED_CLAUSES = [
  'CLUSTER', 'CLUSTERED', 'SKEWED', 'ROW', 'DEFAULT', 'GENERATED', 'CONSTRAINT', 'CHECK', 'PRIMARY',
  'UNIQUE', 'REFERENCES',
];

type TableClauses = Partial<
  Pick<CreateTableNode, 'format' | 'options' | 'location' | 'comment' | 'properties'>
> & { partitioning?: (string | ColumnDefinitionNode)[] };

/** The parts of `CREATE TABLE`, some of which views share. */
export abstract class TableClauseGrammar extends QueryGrammar {
  /** These come in any order, each at most once. */
  protected tableClauses(): TableClauses {
    const clauses: TableClauses = {};
    this.repeat(
      () => this.is(1, ...TABLE_CLAUSES),
      () => {
        const start = this.LA(1);
        const clause = this.sub(this.tableClause);
        if (Object.keys(clause).some((key) => key in clauses)) {
          const position = this.since(start);
          throw new SparkError('DUPLICATE_CLAUSES', 'This clause is given twice.', { position });
        }
        Object.assign(clauses, clause);
      },
    );
    if (REFUSED_CLAUSES.includes(this.LA(1).image.toUpperCase())) this.refuseClause();
    return clauses;
  }

  private readonly tableClause = this.RULE('tableClause', (): TableClauses => {
    const options = (): TableClauses => {
      const given = this.take('OPTIONS') && this.sub(this.properties);
      return this.ACTION(() => ({ options: lowerCaseKeys(given) }));
    };
    return this.choose<TableClauses>('a table clause', [
      { ALT: () => this.take('USING') && { format: this.format() } },
      { ALT: () => this.take('STORED', 'AS') && { format: this.format() } },
      { ALT: options },
      { ALT: () => this.take('PARTITIONED', 'BY') && { partitioning: this.partitioning() } },
      { ALT: () => this.take('LOCATION') && { location: this.sub(this.stringValue) } },
      { ALT: () => this.take('COMMENT') && { comment: this.sub(this.stringValue) } },
      { ALT: () => this.take('TBLPROPERTIES') && { properties: this.sub(this.properties) } },
    ]);
  });

  protected format(): string {
    return this.dottedName().join('.').toLowerCase();
  }

  /** Names of the table's columns, or more columns with their types. */
  private partitioning(): (string | ColumnDefinitionNode)[] {
    const item = (): string | ColumnDefinitionNode => {
      if (this.at('name', '(')) {
        throw notSupported(
          'PARTITION_TRANSFORM',
          'partitions by a function',
          this.spanOf(this.LA(1)),
        );
      }
      return this.choose<string | ColumnDefinitionNode>('a column', [
        { GATE: () => this.is(2, 'name'), ALT: () => this.sub(this.columnDefinition) },
        { ALT: () => this.sub(this.identifier) },
      ]);
    };
    return this.parenthesized(() => this.list(item));
  }

  protected readonly columnDefinitions = this.RULE(
    'columnDefinitions',
    (): ColumnDefinitionNode[] =>
      this.parenthesized(() => this.list(() => this.sub(this.columnDefinition))),
  );

  private readonly columnDefinition = this.RULE('columnDefinition', (): ColumnDefinitionNode => {
    const name = this.sub(this.identifier);
    const [word, , size] = [1, 2, 3].map((ahead) => this.LA(ahead).image.toUpperCase());
    const type = this.sub(this.dataType);
    const isSized = type.kind === 'string' && word !== 'STRING';
    const defaultText = (): string => {
      const start = this.LA(1);
      this.sub(this.value);
      return this.textSince(start);
    };
    const options = this.repeat(
      () => this.is(1, 'NOT', 'DEFAULT', 'COMMENT'),
      () =>
        this.choose<Partial<ColumnDefinitionNode>>('a column option', [
          { ALT: () => this.take('NOT', 'NULL') && { nullable: false } },
          { ALT: () => this.take('DEFAULT') && { default: defaultText() } },
          { ALT: () => this.take('COMMENT') && { comment: this.sub(this.stringValue) } },
        ]),
    );
    if (REFUSED_CLAUSES.includes(this.LA(1).image.toUpperCase())) this.refuseClause();
    return options.reduce<ColumnDefinitionNode>((column, option) => ({ ...column, ...option }), {
      name,
      type,
      nullable: true,
      ...(isSized && { sizedType: `${word === 'VARCHAR' ? word : 'CHAR'}(${Number(size)})` }),
    });
  });

  /** `(key = value, ...)`, where the equals sign is optional. */
  protected readonly properties = this.RULE('properties', (): Map<string, string> => {
    const properties = new Map<string, string>();
    const property = (): void => {
      const start = this.LA(1);
      const key = this.choose<string>('a key', [
        { ALT: () => decodeString(this.take('string').image) },
        { ALT: () => this.dottedName().join('.') },
      ]);
      this.accept('=');
      const value = this.sub(this.propertyValue);
      this.ACTION(() => {
        if (!properties.has(key)) return properties.set(key, value);
        const position = this.since(start);
        throw new SparkError('DUPLICATE_KEY', `\`${key}\` is given twice.`, { position });
      });
    };
    this.parenthesized(() => this.list(property));
    return properties;
  });

  private readonly propertyValue = this.RULE('propertyValue', (): string =>
    this.choose('a string, a number, TRUE or FALSE', [
      { ALT: () => this.sub(this.stringValue) },
      { ALT: () => (this.accept('-') ? '-' : '') + this.take('number').image },
      { ALT: () => String(this.takeOne('TRUE', 'FALSE') === 'TRUE') },
    ]),
  );
}

export function lowerCaseKeys(map: ReadonlyMap<string, string> = new Map()): Map<string, string> {
  return new Map([...map].map(([key, value]) => [key.toLowerCase(), value]));
}
