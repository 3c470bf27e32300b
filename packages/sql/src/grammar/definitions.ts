import { SparkError } from '@firesteel/base';
import { structType } from '@firesteel/columnar';
import type {
  ColumnDefinitionNode,
  CommandNode,
  CreateTableNode,
  CreateViewNode,
  IfExists,
  QueryNode,
} from '@firesteel/planner';
import { decodeString } from '../build/strings';
import { notSupported, syntaxError } from '../errors';
import type { Terminal } from '../lexer/tokens';
import { QueryGrammar } from './queries';

export const DATABASE_WORDS = ['DATABASE', 'SCHEMA', 'NAMESPACE'] as const;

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

/** `CREATE` statements. */
export abstract class DefinitionGrammar extends QueryGrammar {
  protected readonly create = this.RULE('create', (): CommandNode => {
    this.take('CREATE');
    const replace = this.accept('OR', 'REPLACE');
    const isGlobal = this.accept('GLOBAL');
    const isTemporary = this.when(isGlobal || this.is(1, 'TEMPORARY', 'TEMP'), () =>
      this.takeOne('TEMPORARY', 'TEMP'),
    );
    const scope = isGlobal ? 'global' : isTemporary ? 'temporary' : 'permanent';
    return this.choose('TABLE, VIEW or DATABASE', [
      { ALT: () => this.take('VIEW') && this.sub(this.view, scope, replace) },
      { GATE: () => !isTemporary, ALT: () => this.sub(this.table, replace) },
      { GATE: () => !isTemporary && !replace, ALT: () => this.database() },
      { ALT: () => this.refuseStatement('CREATE') },
    ]);
  });

  /** Refuses the statement that starts with `verb` and the next word. */
  protected refuseStatement(verb: string): CommandNode {
    const word = this.take('name');
    return this.ACTION(() => {
      const position = { ...this.since(word), start: this.input[0].startOffset };
      throw notSupported(verb, this.textSince(this.input[0]).toUpperCase(), position);
    });
  }

  private ifExists(replace: boolean): IfExists {
    const start = this.LA(1);
    const skip = this.accept('IF', 'NOT', 'EXISTS');
    return this.ACTION(() => {
      if (!replace || !skip) return replace ? 'replace' : skip ? 'skip' : 'fail';
      throw syntaxError('Use OR REPLACE or IF NOT EXISTS, and not both.', this.since(start));
    });
  }

  private database(): CommandNode {
    this.takeOne(...DATABASE_WORDS);
    const ifExists = this.ifExists(false);
    const name = this.sub(this.qualifiedName);
    const comment = this.after(['COMMENT'], () => this.sub(this.stringValue));
    if (this.is(1, 'LOCATION', 'WITH')) this.refuseClause();
    return { kind: 'createDatabase', name, ifExists, comment };
  }

  private readonly view = this.RULE(
    'view',
    (scope: CreateViewNode['scope'], replace: boolean): CommandNode => {
      const ifExists = this.ifExists(replace);
      const name = this.sub(this.qualifiedName);
      const hasSource = (): boolean => this.is(this.at('(') ? this.past(1) : 1, 'USING');
      const body = this.choose<Pick<CreateViewNode, 'query'>>('AS or USING', [
        { GATE: () => scope !== 'permanent' && hasSource(), ALT: () => this.viewOverSource() },
        { ALT: () => this.viewOverQuery(scope) },
      ]);
      return { kind: 'createView', name, scope, ifExists, ...body };
    },
  );

  private viewOverSource(): { query: QueryNode } {
    const start = this.LA(1);
    const columns = this.when(this.at('('), () => this.sub(this.columnDefinitions));
    this.take('USING');
    const format = this.format();
    const given = this.after(['OPTIONS'], () => this.sub(this.properties));
    return this.ACTION(() => {
      const options = lowerCaseKeys(given);
      const paths = options.has('path') ? [options.get('path')!] : [];
      options.delete('path');
      const schema = columns && structType(columns);
      return {
        query: { kind: 'source', format, paths, options, schema, position: this.since(start) },
      };
    });
  }

  private viewOverQuery(
    scope: CreateViewNode['scope'],
  ): Pick<CreateViewNode, 'columns' | 'comment' | 'query' | 'text'> {
    const column = (): string => {
      const name = this.sub(this.identifier);
      this.after(['COMMENT'], () => this.sub(this.stringValue));
      return name;
    };
    const columns = this.when(this.at('('), () => this.parenthesized(() => this.list(column)));
    const comment = this.after(['COMMENT'], () => this.sub(this.stringValue));
    if (this.is(1, 'TBLPROPERTIES', 'WITH', 'PARTITIONED', 'DEFAULT')) this.refuseClause();
    this.take('AS');
    const start = this.LA(1);
    const markers = (): number => this.markers.named + this.markers.positional;
    const earlierMarkers = markers();
    const query = this.sub(this.query);
    if (scope === 'permanent' && markers() > earlierMarkers) {
      const feature = 'parameters in a view that is not TEMPORARY';
      throw notSupported('PARAMETER_MARKER_IN_UNEXPECTED_STATEMENT', feature, this.since(start));
    }
    return { columns, comment, query, text: this.textSince(start) };
  }

  private readonly table = this.RULE('table', (replace: boolean): CommandNode => {
    this.accept('EXTERNAL');
    this.take('TABLE');
    const ifExists = this.ifExists(replace);
    const name = this.sub(this.qualifiedName);
    const like = this.after(['LIKE'], () => this.sub(this.qualifiedName));
    const listed = this.when(!like && this.at('(') && !this.opensQuery(1), () =>
      this.sub(this.columnDefinitions),
    );
    const { partitioning = [], ...clauses } = this.tableClauses();
    const query = this.when(!like && (this.accept('AS') || this.startsQuery(1)), () =>
      this.sub(this.query),
    );
    const added = partitioning.filter((item) => typeof item !== 'string');
    return {
      kind: 'createTable',
      name,
      ifExists,
      columns: added.length > 0 ? [...(listed ?? []), ...added] : listed,
      partitionBy: partitioning.map((item) => (typeof item === 'string' ? item : item.name)),
      options: new Map(),
      properties: new Map(),
      ...clauses,
      query,
      like,
    };
  });

  /** These come in any order, each at most once. */
  private tableClauses(): TableClauses {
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

  private format(): string {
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

  private readonly columnDefinitions = this.RULE('columnDefinitions', (): ColumnDefinitionNode[] =>
    this.parenthesized(() => this.list(() => this.sub(this.columnDefinition))),
  );

  private readonly columnDefinition = this.RULE('columnDefinition', (): ColumnDefinitionNode => {
    const name = this.sub(this.identifier);
    const type = this.sub(this.dataType);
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

  protected refuseClause(): never {
    const word = this.LA(1);
    const feature = `${word.image.toUpperCase()} in this statement`;
    throw notSupported('CLAUSE', feature, this.spanOf(word));
  }
}

function lowerCaseKeys(map: ReadonlyMap<string, string> = new Map()): Map<string, string> {
  return new Map([...map].map(([key, value]) => [key.toLowerCase(), value]));
}
