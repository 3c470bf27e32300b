import { structType } from '@firesteel/columnar';
import type { CommandNode, CreateViewNode, IfExists, QueryNode } from '@firesteel/planner';
import { notSupported, syntaxError } from '../errors';
import { lowerCaseKeys, TableClauseGrammar } from './table-clauses';

export const DATABASE_WORDS = ['DATABASE', 'SCHEMA', 'NAMESPACE'] as const;

/** What else Spark can create, drop or show. */
// prettier-ignore
const REFUSED_OBJECTS = [
  'CACHED', 'COLLATIONS', 'FLOW', 'FUNCTION', 'INDEX', 'MACRO', 'MATERIALIZED', 'PROCEDURE',
  'PROCEDURES', 'ROLE', 'STREAMING', 'TABLE', 'TEMPORARY', 'VAR', 'VARIABLE',
];

/** `CREATE` statements. */
export abstract class DefinitionGrammar extends TableClauseGrammar {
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
      // The old name of a temporary view.
      { ALT: () => this.take('TABLE') && this.sub(this.view, scope, replace) },
      { GATE: () => !isTemporary && !replace, ALT: () => this.database() },
      { GATE: () => this.atRefusedObject(), ALT: () => this.refuseStatement('CREATE') },
    ]);
  });

  protected atRefusedObject(): boolean {
    return REFUSED_OBJECTS.includes(this.LA(1).image.toUpperCase());
  }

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
      this.refuseViewClause();
      const hasSource = (): boolean => this.is(this.at('(') ? this.past(1) : 1, 'USING');
      const body = this.choose<Pick<CreateViewNode, 'query'>>('AS or USING', [
        { GATE: () => scope !== 'permanent' && hasSource(), ALT: () => this.viewOverSource() },
        { ALT: () => this.viewOverQuery(scope) },
      ]);
      return { kind: 'createView', name, scope, ifExists, ...body };
    },
  );

  private refuseViewClause(): void {
    if (this.is(1, 'TBLPROPERTIES', 'WITH', 'PARTITIONED', 'DEFAULT')) this.refuseClause();
  }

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
    this.refuseViewClause();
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
}
