import type { SparkSession } from '@firesteel/api';
import { KEYWORDS } from '@firesteel/sql';
import { untilAborted } from '../interruption';
import type { Completions } from '../terminal/line-reader';
import { completePath } from '../terminal/paths';

/** Finding a large file's columns takes a pass over it, and keys wait meanwhile. */
const PATIENCE_MILLISECONDS = 1500;

const NAME = String.raw`(?:[\p{L}\d_]+|\x60[^\x60]+\x60)`;
/** A table or a quoted path, and the word after it, which may be its alias. */
const RELATION = new RegExp(
  String.raw`\b(?:from|join|table|into)\s+('[^']+'|${NAME}(?:\.${NAME})*)(?=\s+(?:as\s+)?(\w+)|)`,
  'giu',
);
const LAST_WORD = /(?:([\p{L}\d_]+)\.)?(`[^`]*|[\p{L}\d_]*)$/u;
const BEFORE_TABLE = /\b(from|join|table|into|describe|desc|view)\s+$/i;
const IN_PATH = /\b(?:from|join|location)\s+'([^']*)$/i;

interface Relation {
  /** As it is written in SQL. */
  readonly source: string;
  readonly alias?: string;
}

function relationsIn(sql: string): Relation[] {
  return [...sql.matchAll(RELATION)].map(([, source, alias]) => ({ source, alias }));
}

function quoted(name: string): string {
  return /^[a-z_]\w*$/i.test(name) ? name : `\`${name.replaceAll('`', '``')}\``;
}

/** What Tab offers in the SQL shell. */
export class SqlCompleter {
  /** Those of the latest statement that had any, for a query whose FROM is yet to be typed. */
  private recent: Relation[] = [];

  constructor(private readonly spark: SparkSession) {}

  /** Takes note of a statement that has run. */
  notice(statement: string): void {
    const relations = relationsIn(statement);
    if (relations.length > 0) this.recent = relations;
  }

  async complete(before: string, after: string): Promise<Completions> {
    const path = IN_PATH.exec(before)?.[1];
    if (path !== undefined) return completePath(path, "'");
    // Closed quotes are blanked, so that a closing backtick is not taken for an opening one.
    const plain = before.replace(/'[^']*'|`[^`]*`/g, (text) => '"'.repeat(text.length));
    const { 1: qualifier, 2: typed, index } = LAST_WORD.exec(plain)!;
    const matches = (name: string): boolean =>
      name.toLowerCase().startsWith(typed.replace('`', '').toLowerCase());

    const isTable = BEFORE_TABLE.test(plain.slice(0, index));
    const names = isTable
      ? await this.tables(qualifier)
      : await this.names(`${before.slice(0, index)} ${after}`, qualifier);
    const own = names.filter(matches).map(quoted);
    const isOnlyNames = isTable || qualifier !== undefined || !/^\w/.test(typed);
    return [isOnlyNames ? own : [...own, ...(await this.vocabulary(typed)).filter(matches)], typed];
  }

  private async tables(database?: string): Promise<string[]> {
    const tables = await this.spark.catalog.listTables(database);
    return tables.map(({ name }) => name);
  }

  /** The columns of the statement's relations, or of the one that `qualifier` names. */
  private async names(statement: string, qualifier: string | undefined): Promise<string[]> {
    const written = relationsIn(statement);
    if (qualifier !== undefined) {
      const aliased = written.find(({ alias }) => alias?.toLowerCase() === qualifier.toLowerCase());
      return this.columns([aliased?.source ?? qualifier]);
    }
    const tables = await this.tables();
    const sources = (written.length > 0 ? written : this.recent).map(({ source }) => source);
    const guesses = written.length > 0 ? [] : tables.map(quoted);
    return [...tables, ...(await this.columns([...sources, ...guesses]))];
  }

  private async columns(sources: readonly string[]): Promise<string[]> {
    const signal = AbortSignal.timeout(PATIENCE_MILLISECONDS);
    const lists = await Promise.allSettled(
      sources.map(async (source) =>
        untilAborted(this.spark.sql(`SELECT * FROM ${source}`).columns({ signal }), signal),
      ),
    );
    return lists.flatMap((list) => (list.status === 'fulfilled' ? list.value : []));
  }

  /** Keywords and functions, in the case that the user has begun with. */
  private async vocabulary(typed: string): Promise<string[]> {
    const functions = await this.spark.catalog.listFunctions();
    const words = [...KEYWORDS, ...functions.map(({ name }) => name)];
    const isUpper = typed !== typed.toLowerCase();
    return words.map((word) => (isUpper ? word.toUpperCase() : word.toLowerCase()));
  }
}
