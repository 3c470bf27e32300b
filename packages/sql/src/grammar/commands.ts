import { SparkError } from '@firesteel/base';
import type { CommandNode, LiteralNode, ShowNode } from '@firesteel/planner';
import { notSupported } from '../errors';
import { endOf } from '../lexer/tokens';
import { DATABASE_WORDS, DefinitionGrammar } from './definitions';

const TIME_ZONE_KEY = 'spark.sql.session.timeZone';
const LONGEST_OFFSET_SECONDS = 18 * 3600;
const SETTING = /^(?:`((?:[^`]|``)*)`|([^=]*?))\s*(?:=\s*([^]*))?$/;

/** The statements about settings, and those that describe the catalog. */
export abstract class CommandGrammar extends DefinitionGrammar {
  protected readonly set = this.RULE('set', (): CommandNode => {
    this.take('SET');
    if (/^var(iable)?$/i.test(this.LA(1).image) && this.is(2, 'name', '(')) {
      throw notSupported('SQL_VARIABLES', 'SQL variables', this.spanOf(this.LA(1)));
    }
    const catalog = this.when(this.at('CATALOG', 'name'), () => this.container());
    const zone = this.after(['TIME', 'ZONE'], () => this.timeZone());
    if (catalog) return { kind: 'use', name: catalog };
    if (zone !== undefined) return { kind: 'set', key: TIME_ZONE_KEY, value: zone };
    const text = this.restOfStatement();
    if (text === '' || text === '-v') return { kind: 'set', verbose: text === '-v' };
    const [, quoted, plain, value] = SETTING.exec(text)!;
    if (quoted === undefined && !/^[\w.:-]+$/.test(plain)) {
      const reason = 'Write SET key = value. A key with other characters goes in backquotes.';
      throw new SparkError('INVALID_SET_SYNTAX', reason, { position: this.spanOf(this.input[1]) });
    }
    return {
      kind: 'set',
      key: quoted?.replaceAll('``', '`') ?? plain,
      value: value && unquoted(value),
    };
  });

  protected readonly resetSetting = this.RULE('resetSetting', (): CommandNode => {
    this.take('RESET');
    return { kind: 'reset', key: unquoted(this.restOfStatement()) || undefined };
  });

  /** Settings are free text. */
  private restOfStatement(): string {
    const start = this.LA(1);
    let end = start.startOffset;
    while (!this.is(1, ';', 'end')) {
      end = endOf(this.LA(1));
      this.SKIP_TOKEN();
    }
    return this.text.slice(start.startOffset, end);
  }

  private timeZone(): string {
    const offset = (): string => {
      const interval = this.sub(this.interval);
      return this.ACTION(() => zoneOffset(interval));
    };
    return this.choose('a time zone', [
      { ALT: () => this.take('LOCAL') && this.ACTION(localZone) },
      { ALT: offset },
      { ALT: () => this.sub(this.stringValue) },
    ]);
  }

  protected readonly show = this.RULE('show', (): CommandNode => {
    this.take('SHOW');
    const shown = this.choose<Omit<ShowNode, 'kind'> | CommandNode>('what to show', [
      { ALT: () => this.take('CATALOGS') && this.listing('catalogs') },
      {
        ALT: () => this.takeOne('DATABASES', 'SCHEMAS', 'NAMESPACES') && this.listing('databases'),
      },
      { ALT: () => this.take('TABLES') && this.listing('tables') },
      { ALT: () => this.take('VIEWS') && this.listing('views') },
      { ALT: () => this.showFunctions() },
      { ALT: () => this.showColumns() },
      { ALT: () => this.take('PARTITIONS') && this.about('partitions') },
      { ALT: () => this.showProperties() },
      { ALT: () => this.take('CREATE', 'TABLE') && this.about('createTable') },
      { ALT: () => this.take('CURRENT') && this.takeOne(...DATABASE_WORDS) && CURRENT_DATABASE },
      { GATE: () => this.atRefusedObject(), ALT: () => this.refuseStatement('SHOW') },
    ]);
    return { kind: 'show', ...shown };
  });

  private listing(object: ShowNode['object']): Omit<ShowNode, 'kind'> {
    const name = this.when(this.is(1, 'FROM', 'IN'), () => this.container());
    const pattern = this.when(this.accept('LIKE') || this.is(1, 'string', 'name'), () =>
      this.keyOrString(),
    );
    return { object, name, pattern };
  }

  /** The name after a word such as `IN`. */
  private container(): string[] {
    this.take('name');
    return this.sub(this.qualifiedName);
  }

  private showProperties(): Omit<ShowNode, 'kind'> {
    this.take('TBLPROPERTIES');
    const shown = this.about('properties');
    const key = this.when(this.at('('), () => this.parenthesized(() => this.keyOrString()));
    return { ...shown, pattern: key };
  }

  private keyOrString(): string {
    return this.choose('a string or a name', [
      { ALT: () => this.sub(this.stringValue) },
      { ALT: () => this.dottedName().join('.') },
    ]);
  }

  private about(object: ShowNode['object']): Omit<ShowNode, 'kind'> {
    return { object, name: this.sub(this.qualifiedName) };
  }

  private showFunctions(): Omit<ShowNode, 'kind'> {
    const scope = this.acceptOne('USER', 'SYSTEM', 'ALL');
    this.take('FUNCTIONS');
    if (scope === 'USER') return this.listing('userFunctions');
    return this.listing(scope === 'SYSTEM' ? 'systemFunctions' : 'functions');
  }

  private showColumns(): Omit<ShowNode, 'kind'> {
    this.take('COLUMNS');
    this.takeOne('FROM', 'IN');
    const table = this.sub(this.qualifiedName);
    const database = this.when(this.is(1, 'FROM', 'IN'), () => this.container());
    return { object: 'columns', name: [database ?? [], table].flat() };
  }

  protected readonly describe = this.RULE('describe', (): CommandNode => {
    this.takeOne('DESCRIBE', 'DESC');
    const isQuery = (): boolean =>
      this.startsQuery(this.at('QUERY') ? 2 : 1) && !this.at('TABLE', 'name');
    const query = (): CommandNode => {
      this.accept('QUERY');
      return { kind: 'describeQuery', query: this.sub(this.query) };
    };
    return this.choose('what to describe', [
      { GATE: isQuery, ALT: query },
      { GATE: () => !this.endsList(2), ALT: () => this.describeFunction() },
      { ALT: () => this.describeObject() },
    ]);
  });

  /** The name may be an operator. */
  private describeFunction(): CommandNode {
    this.take('FUNCTION');
    const extended = this.accept('EXTENDED');
    const quoted = this.when(this.at('string'), () => this.strings());
    const name = [quoted ?? unquoted(this.restOfStatement())];
    return { kind: 'describe', object: 'function', name, extended };
  }

  private describeObject(): CommandNode {
    const word = this.when(this.is(1, 'TABLE', ...DATABASE_WORDS) && this.is(2, 'name'), () =>
      this.takeOne('TABLE', ...DATABASE_WORDS),
    );
    const detail = this.when(this.is(1, 'EXTENDED', 'FORMATTED') && this.is(2, 'name'), () =>
      this.take('name'),
    );
    const name = this.sub(this.qualifiedName);
    if (this.at('PARTITION', '(') || this.at('AS', 'name')) this.refuseClause();
    const object = word && word !== 'TABLE' ? 'database' : 'table';
    const column = this.when(object === 'table' && this.at('name'), () =>
      this.sub(this.qualifiedName),
    );
    return { kind: 'describe', object, name, column, extended: detail !== undefined };
  }
}

const CURRENT_DATABASE = { object: 'currentDatabase' } as const;

function unquoted(text: string): string {
  return /^`[^]*`$/.test(text) ? text.slice(1, -1).replaceAll('``', '`') : text;
}

function localZone(): string {
  return Intl.DateTimeFormat().resolvedOptions().timeZone;
}

/** `+05:30` for `INTERVAL '5:30' HOUR TO MINUTE`. */
function zoneOffset({ type, value, position }: LiteralNode): string {
  const seconds = Math.abs(Number(value)) / 1e6;
  if (type.kind !== 'dayTime' || !Number.isInteger(seconds) || seconds > LONGEST_OFFSET_SECONDS) {
    const reason = 'An offset is in whole seconds, and between -18 and +18 hours.';
    throw new SparkError('INVALID_INTERVAL_FORMAT.TIMEZONE_INTERVAL_OUT_OF_RANGE', reason, {
      position,
    });
  }
  const clock = new Date(seconds * 1000).toISOString().slice(11, seconds % 60 === 0 ? 16 : 19);
  return (Number(value) < 0 ? '-' : '+') + clock;
}
