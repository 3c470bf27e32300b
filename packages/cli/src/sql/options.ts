import {
  COMMON_FLAGS,
  COMMON_HELP,
  misuse,
  parseFlags,
  settingsOf,
  type SettingList,
} from '../options';

const FORMATS = ['table', 'csv', 'excel', 'json'] as const;
export type Format = (typeof FORMATS)[number];

export const SQL_HELP = `Usage: firesteel sql [options] "STATEMENT; ..."
       firesteel sql [options] -f FILE
       firesteel sql [options]

With no SQL, it starts a shell, or runs the script that is piped in. With SQL, piped
CSV, JSON, Parquet or Arrow is the table stdin.

Options:
  -f, --file FILE       Run the statements in a file, or with -, from standard input
      --format FORMAT   table (the default), csv, excel (CSV that is safe to open in a
                        spreadsheet), or json with one object a line
      --rows N          The most rows that a table shows (100); other formats give all
${COMMON_HELP}

Examples:
  firesteel sql "SELECT origin, count(*) FROM 'flights.parquet' GROUP BY origin"
  firesteel sql --format csv "SELECT * FROM 'events.json' WHERE level = 'error'" > errors.csv
  cat towns.csv | firesteel sql "SELECT name FROM stdin ORDER BY people DESC LIMIT 5"
  firesteel sql -c spark.sql.session.timeZone=Europe/Oslo -f report.sql
`;

export interface SqlOptions {
  /** At most one of these two is given. */
  readonly text: string | undefined;
  readonly file: string | undefined;
  readonly format: Format;
  readonly rows: number;
  readonly settings: SettingList;
}

const FLAGS = {
  ...COMMON_FLAGS,
  file: { type: 'string', short: 'f' },
  format: { type: 'string', default: 'table' },
  rows: { type: 'string', default: '100' },
} as const;

/** Nothing, if the user asked for help. */
export function parseSqlOptions(args: string[]): SqlOptions | undefined {
  const { values, positionals } = parseFlags('sql', {
    args,
    options: FLAGS,
    allowPositionals: true,
  });
  if (values.help) return undefined;
  const { file, rows } = values;
  if (positionals.length + (file === undefined ? 0 : 1) > 1) {
    throw misuse('sql', 'Give either the SQL, as one argument in quotes, or -f FILE.');
  }
  const format = FORMATS.find((name) => name === values.format);
  if (!format) {
    throw misuse('sql', `--format is one of ${FORMATS.join(', ')}, and not '${values.format}'.`);
  }
  if (!/^\d{1,9}$/.test(rows)) throw misuse('sql', '--rows takes a whole number.');
  const settings = settingsOf('sql', values);
  return { text: positionals[0], file, format, rows: Number(rows), settings };
}
