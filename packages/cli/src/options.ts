import { parseArgs } from 'node:util';

/** A fault in the command line itself. */
export class UsageError extends Error {}

const FORMATS = ['table', 'csv', 'excel', 'json'] as const;
export type Format = (typeof FORMATS)[number];

export const SQL_HELP = `Usage: firesteel sql [options] "STATEMENT; ..."
       firesteel sql [options] -f FILE

Options:
  -f, --file FILE       Run the statements in a file, or with -, from standard input
      --format FORMAT   table (the default), csv, excel (CSV that is safe to open in a
                        spreadsheet), or json with one object a line
      --rows N          The most rows that a table shows (100); other formats give all
      --master URL      local, local[N] or local[*] (the default)
  -c, --conf KEY=VALUE  A setting; may be given several times
  -h, --help            Show this text

Examples:
  firesteel sql "SELECT origin, count(*) FROM 'flights.parquet' GROUP BY origin"
  firesteel sql --format csv "SELECT * FROM 'events.json' WHERE level = 'error'" > errors.csv
  firesteel sql -c spark.sql.session.timeZone=Europe/Oslo -f report.sql
`;

export interface SqlOptions {
  readonly source: { readonly text: string } | { readonly file: string };
  readonly format: Format;
  readonly rows: number;
  readonly settings: readonly (readonly [key: string, value: string])[];
}

const FLAGS = {
  file: { type: 'string', short: 'f' },
  format: { type: 'string', default: 'table' },
  rows: { type: 'string', default: '100' },
  master: { type: 'string' },
  conf: { type: 'string', short: 'c', multiple: true },
  help: { type: 'boolean', short: 'h' },
} as const;

function misuse(complaint: string): UsageError {
  return new UsageError(`${complaint}\nRun \`firesteel sql --help\` for the options.`);
}

/** Nothing, if the user asked for help. */
export function parseSqlOptions(args: string[]): SqlOptions | undefined {
  let parsed;
  try {
    parsed = parseArgs({ args, options: FLAGS, allowPositionals: true });
  } catch (error) {
    throw misuse((error as Error).message);
  }
  const { values, positionals } = parsed;
  if (values.help) return undefined;
  if (positionals.length + (values.file === undefined ? 0 : 1) !== 1) {
    throw misuse('Give either the SQL, as one argument in quotes, or -f FILE.');
  }
  const format = FORMATS.find((name) => name === values.format);
  if (!format)
    throw misuse(`--format is one of ${FORMATS.join(', ')}, and not '${values.format}'.`);
  if (!/^\d{1,9}$/.test(values.rows)) throw misuse('--rows takes a whole number.');
  const settings = (values.conf ?? []).map(parseSetting);
  if (values.master !== undefined) settings.push(['spark.master', values.master]);
  const source = values.file === undefined ? { text: positionals[0] } : { file: values.file };
  return { source, format, rows: Number(values.rows), settings };
}

function parseSetting(text: string): [string, string] {
  const split = text.indexOf('=');
  if (split < 1) throw misuse(`--conf takes KEY=VALUE, and not '${text}'.`);
  return [text.slice(0, split), text.slice(split + 1)];
}
