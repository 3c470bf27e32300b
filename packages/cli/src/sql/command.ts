import { isatty } from 'node:tty';
import { SparkError } from '@firesteel/api';
import { splitScript } from '@firesteel/sql';
import { Interruption } from '../interruption';
import { openSession } from '../session';
import { parseSqlOptions, SQL_HELP, type SqlOptions } from './options';
import { runStatement } from './statement';

const STANDARD_INPUT = 0;

/** `firesteel sql`. */
export async function main(args: string[]): Promise<void> {
  const options = parseSqlOptions(args);
  if (!options) return void process.stdout.write(SQL_HELP);
  const { text, file } = options;
  if (text !== undefined) return runScript(text, options);
  if (file === undefined && isatty(STANDARD_INPUT)) {
    return (await import('./shell')).runSqlShell(options);
  }
  const { readScript } = await import('./script');
  return runScript(await readScript(file ?? '-'), { ...options, file: file ?? '-' });
}

/** The first statement that fails ends the script. */
async function runScript(script: string, options: SqlOptions): Promise<void> {
  const statements = splitScript(script);
  if (statements.length === 0) {
    throw new SparkError('PARSE_EMPTY_STATEMENT', 'There is no statement to run.');
  }
  const spark = openSession(options.settings);
  const { signal } = new Interruption(() => spark.sparkContext.cancelAllJobs()).watch();
  try {
    for (const statement of statements) {
      await runStatement({ spark, options, script, signal }, statement);
    }
  } catch (error) {
    if (!signal.aborted) throw error;
  } finally {
    await spark.stop();
  }
}
