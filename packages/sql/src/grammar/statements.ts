import { SparkError } from '@firesteel/base';
import type { CommandNode, ExplainNode, PartitionValueNode, Statement } from '@firesteel/planner';
import type { ParseOptions } from '../arguments';
import { missingWindow } from '../build/windows';
import { notSupported } from '../errors';
import { CommandGrammar } from './commands';
import { DATABASE_WORDS } from './definitions';
import { unexpectedToken } from './messages';
import type { CteScope } from './queries';

/** The first words of Spark's other statements. */
const REFUSED_STATEMENTS = new Map([
  ['BEGIN', 'SQL scripting'],
  ['DECLARE', 'SQL variables'],
  ['EXECUTE', 'EXECUTE IMMEDIATE'],
  ...'ADD ALTER ANALYZE CALL COMMENT DELETE LIST LOAD MERGE MSCK REPAIR REPLACE UPDATE'
    .split(' ')
    .map((word) => [word, `${word} statements`] as const),
]);

/** The whole grammar. */
export class SqlGrammar extends CommandGrammar {
  constructor() {
    super();
    this.performSelfAnalysis();
  }

  /** Runs `rule`, which must use up `text`. */
  read<T>(text: string, options: ParseOptions, rule: () => T): T {
    this.options = options;
    this.markers = { positional: 0, named: 0 };
    this.windowReferences = [];
    try {
      this.load(text);
      const result = rule();
      const [error] = this.errors;
      if (error) throw unexpectedToken(error.token, error.message, this.spanOf(error.token));
      if (this.windowReferences.length > 0) throw missingWindow(this.windowReferences[0]);
      return result;
    } finally {
      // An idle parser must not keep a large query, or a DataFrame, alive.
      this.options = {};
      this.load('');
    }
  }

  readonly wholeStatement = this.RULE('wholeStatement', (): Statement => {
    if (!this.RECORDING_PHASE && this.at('end')) {
      throw new SparkError('PARSE_EMPTY_STATEMENT', 'There is no statement in this text.');
    }
    const statement = this.sub(this.statement);
    this.repeat(
      () => this.at(';'),
      () => this.take(';'),
    );
    return statement;
  });

  private readonly statement = this.RULE('statement', (): Statement => {
    const start = this.LA(1);
    const word = start.image.toUpperCase();
    const refused = REFUSED_STATEMENTS.get(word);
    if (refused) throw notSupported(word, refused, this.spanOf(start));
    const statement = this.choose<Statement>('a statement', [
      { ALT: () => this.sub(this.queryOrInsert) },
      { ALT: () => this.sub(this.create) },
      { ALT: () => this.sub(this.drop) },
      { ALT: () => this.sub(this.set) },
      { ALT: () => this.sub(this.resetSetting) },
      { ALT: () => this.sub(this.show) },
      { ALT: () => this.sub(this.describe) },
      { ALT: () => this.explain() },
      { ALT: () => this.use() },
      { ALT: () => this.truncate() },
      { ALT: () => this.refresh() },
      { ALT: () => this.cache() },
      { ALT: () => this.uncache() },
      { ALT: () => this.take('CLEAR', 'CACHE') && { kind: 'clearCache' } },
    ]);
    return { ...statement, position: this.since(start) };
  });

  private readonly queryOrInsert = this.RULE('queryOrInsert', (): Statement => {
    const scope = this.ctes();
    return this.choose<Statement>('a query', [
      { ALT: () => this.insert(scope) },
      { ALT: () => ({ kind: 'query', query: scope(this.sub(this.queryBody)) }) },
    ]);
  });

  private insert(scope: CteScope): CommandNode {
    this.take('INSERT');
    const overwrite = this.takeOne('INTO', 'OVERWRITE') === 'OVERWRITE';
    return this.choose<CommandNode>('a table', [
      { GATE: () => overwrite && this.startsDirectory(), ALT: () => this.insertDirectory(scope) },
      { ALT: () => this.insertIntoTable(overwrite, scope) },
    ]);
  }

  /** A table may be named `directory` or `local` too. */
  private startsDirectory(): boolean {
    return this.is(1, 'LOCAL', 'DIRECTORY') && !this.startsQuery(2);
  }

  private insertDirectory(scope: CteScope): CommandNode {
    const start = this.LA(1);
    this.accept('LOCAL');
    this.take('DIRECTORY');
    const path = this.when(this.at('string'), () => this.sub(this.stringValue));
    const { format, options, ...others } = this.tableClauses();
    this.ACTION(() => {
      if (format !== undefined && Object.keys(others).length === 0) return;
      const what =
        'INSERT into a directory with no USING clause, or with any but OPTIONS beside it';
      throw notSupported('INSERT_DIRECTORY', what, this.since(start));
    });
    const query = scope(this.sub(this.query));
    return { kind: 'insertDirectory', path, format: format!, options: options ?? new Map(), query };
  }

  private insertIntoTable(overwrite: boolean, scope: CteScope): CommandNode {
    this.accept('TABLE');
    const name = this.sub(this.qualifiedName);
    const partition = this.partition();
    if (this.is(1, 'IF', 'REPLACE')) this.refuseClause();
    const byName = this.accept('BY', 'NAME');
    const columns = this.when(!byName && this.at('(') && !this.opensQuery(1), () =>
      this.sub(this.identifierList),
    );
    const query = scope(this.sub(this.query));
    return { kind: 'insert', name, overwrite, partition, columns, byName, query };
  }

  private partition(): PartitionValueNode[] {
    const entry = (): PartitionValueNode => {
      const name = this.sub(this.identifier);
      return { name, value: this.after(['='], () => this.sub(this.literal)) };
    };
    return this.after(['PARTITION'], () => this.parenthesized(() => this.list(entry))) ?? [];
  }

  private readonly drop = this.RULE('drop', (): CommandNode => {
    const dropped = (): CommandNode => {
      const word = this.takeOne('TABLE', 'VIEW', ...DATABASE_WORDS);
      const object = word === 'TABLE' ? 'table' : word === 'VIEW' ? 'view' : 'database';
      const ifExists = this.accept('IF', 'EXISTS');
      const name = this.sub(this.qualifiedName);
      const cascade = this.acceptOne('CASCADE', 'RESTRICT', 'PURGE') === 'CASCADE';
      return { kind: 'drop', object, name, ifExists, cascade };
    };
    this.take('DROP');
    return this.choose('TABLE, VIEW or DATABASE', [
      { ALT: dropped },
      { GATE: () => this.atRefusedObject(), ALT: () => this.refuseStatement('DROP') },
    ]);
  });

  private explain(): CommandNode {
    this.take('EXPLAIN');
    const word = this.acceptOne('EXTENDED', 'FORMATTED', 'CODEGEN', 'COST');
    const statement = this.nested(() => this.sub(this.statement));
    const mode = this.ACTION(() => (word?.toLowerCase() ?? 'simple') as ExplainNode['mode']);
    return { kind: 'explain', mode, statement };
  }

  private use(): CommandNode {
    this.take('USE');
    this.when(this.is(1, 'CATALOG', ...DATABASE_WORDS) && this.is(2, 'name'), () =>
      this.take('name'),
    );
    return { kind: 'use', name: this.sub(this.qualifiedName) };
  }

  private truncate(): CommandNode {
    this.take('TRUNCATE', 'TABLE');
    const name = this.sub(this.qualifiedName);
    return { kind: 'truncate', name, partition: this.partition() };
  }

  private refresh(): CommandNode {
    this.take('REFRESH', 'TABLE');
    return { kind: 'refresh', name: this.sub(this.qualifiedName) };
  }

  private cache(): CommandNode {
    this.take('CACHE');
    const lazy = this.accept('LAZY');
    this.take('TABLE');
    const name = this.sub(this.qualifiedName);
    if (this.at('OPTIONS')) this.refuseClause();
    const query = this.when(this.accept('AS') || this.startsQuery(1), () => this.sub(this.query));
    return { kind: 'cache', name, lazy, query };
  }

  private uncache(): CommandNode {
    this.take('UNCACHE', 'TABLE');
    const ifExists = this.accept('IF', 'EXISTS');
    return { kind: 'uncache', ifExists, name: this.sub(this.qualifiedName) };
  }
}
