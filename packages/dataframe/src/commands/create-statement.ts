import { SparkError } from '@firesteel/base';
import { GLOBAL_DATABASE, type CatalogMatch } from '@firesteel/planner';
import type { ColumnMetadata, TableMetadata, ViewMetadata } from './metadata';
import { quoted } from './names';
import type { StoredTable, StoredView } from './warehouse';

/** A statement that would make this table or view again. */
export function createStatementOf({ entry, database }: CatalogMatch): string {
  if (database === undefined || database === GLOBAL_DATABASE) {
    const reason = `${quoted(entry.name)} is a temporary view, whose statement is not kept.`;
    throw new SparkError('UNSUPPORTED_SHOW_CREATE_TABLE.ON_TEMPORARY_VIEW', reason);
  }
  const { metadata } = entry as StoredTable | StoredView;
  const name = `${nameSql(database)}.${nameSql(entry.name)}`;
  const lines = metadata.kind === 'table' ? tableLines(name, metadata) : viewLines(name, metadata);
  return `${lines.filter(Boolean).join('\n')}\n`;
}

function tableLines(name: string, table: TableMetadata): (string | false)[] {
  const { partitionBy, comment, location } = table;
  return [
    `CREATE TABLE ${name} ${indentedList(table.columns.map(columnSql))}`,
    `USING ${table.format}`,
    pairsSql('OPTIONS', table.options),
    partitionBy.length > 0 && `PARTITIONED BY (${partitionBy.map(nameSql).join(', ')})`,
    comment !== undefined && `COMMENT ${stringSql(comment)}`,
    location !== undefined && `LOCATION ${stringSql(location)}`,
    pairsSql('TBLPROPERTIES', table.properties),
  ];
}

function viewLines(name: string, { columns, comment, text }: ViewMetadata): (string | false)[] {
  return [
    `CREATE VIEW ${name} ${indentedList(columns.map(nameSql))}`,
    comment !== undefined && `COMMENT ${stringSql(comment)}`,
    `AS ${text}`,
  ];
}

function columnSql(column: ColumnMetadata): string {
  const words = [
    nameSql(column.name),
    column.type,
    !column.nullable && 'NOT NULL',
    column.default !== undefined && `DEFAULT ${column.default}`,
    column.comment !== undefined && `COMMENT ${stringSql(column.comment)}`,
  ];
  return words.filter(Boolean).join(' ');
}

function pairsSql(keyword: string, pairs: Readonly<Record<string, string>>): string | false {
  const items = Object.entries(pairs).map((pair) => pair.map(stringSql).join(' = '));
  return items.length > 0 && `${keyword} ${indentedList(items)}`;
}

function indentedList(items: string[]): string {
  return `(\n  ${items.join(',\n  ')})`;
}

function nameSql(name: string): string {
  return /^[a-z_]\w*$/i.test(name) ? name : quoted(name);
}

function stringSql(text: string): string {
  return `'${text.replace(/['\\]/g, '\\$&')}'`;
}
