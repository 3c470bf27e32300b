import { splitScript } from '@firesteel/sql';
import { openSession } from '../session';
import { printNote } from '../terminal/colors';
import { Dialogue } from '../terminal/dialogue';
import { SqlCompleter } from './completion';
import type { SqlOptions } from './options';
import { runStatement } from './statement';

const HELP = `End each statement with a semicolon. It may span lines.

  SELECT * FROM 'flights.parquet' LIMIT 5;      Query a file, a folder or a glob
  CREATE TEMP VIEW f AS FROM 'flights.csv';     Give it a name
  SHOW TABLES;  DESCRIBE f;                     See what there is
  DESCRIBE FUNCTION date_trunc;                 Read about a function

Tab completes tables, columns, functions, keywords and paths. Up and Down recall statements.
Ctrl-C cancels a statement. Ctrl-D or exit leaves.`;

/** `firesteel sql` on a terminal, with no query. */
export function runSqlShell(options: SqlOptions): Promise<never> {
  const spark = openSession(options.settings);
  const completer = new SqlCompleter(spark);
  return new Dialogue(spark, {
    prompt: 'sql> ',
    greeting: `Firesteel ${spark.version} on ${spark.sparkContext.master}. End statements with a semicolon, or type help.`,
    help: HELP,
    historyFile: '.firesteel_sql_history',
    isComplete,
    asOneLine,
    complete: (before, after) => completer.complete(before, after),
    async run(script, signal) {
      for (const statement of splitScript(script)) {
        const start = performance.now();
        await runStatement({ spark, options, script, signal }, statement);
        signal.throwIfAborted();
        printNote(`Took ${((performance.now() - start) / 1000).toFixed(2)} s`);
        completer.notice(statement.text);
      }
    },
  }).hold();
}

/** Whether a word that came next would start a new statement. */
function isComplete(input: string): boolean {
  return splitScript(`${input}\nnext`).at(-1)?.start === input.length + 1;
}

/** A line's end matters after a comment, and within quotes. */
function asOneLine(input: string): string | undefined {
  const lines = input.split('\n');
  const canJoin = (line: string): boolean => !line.includes('--') && isComplete(`${line};`);
  return lines.every(canJoin) ? lines.map((line) => line.trim()).join(' ') : undefined;
}
