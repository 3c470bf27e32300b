import { constants } from 'node:os';
import { splitScript, type ScriptStatement } from '@firesteel/sql';
import { SparkError, SparkSession } from '@firesteel/api';
import { parseSqlOptions, SQL_HELP } from './options';
import { printResult } from './output';
import { readScript } from './script';

/** Its result only repeats it, and would spoil the data in a pipe. */
const ASSIGNMENT = /^set\s+(time\s+zone\b|[^=]*=)/i;

/** `firesteel sql`. The first statement that fails ends the script. */
export async function runSql(args: string[]): Promise<void> {
  const options = parseSqlOptions(args);
  if (!options) return void process.stdout.write(SQL_HELP);
  const { source, settings } = options;
  const script = 'file' in source ? await readScript(source.file) : source.text;
  const statements = splitScript(script);
  if (statements.length === 0) {
    throw new SparkError('PARSE_EMPTY_STATEMENT', 'There is no statement to run.');
  }
  const spark = settings
    .reduce((builder, [key, value]) => builder.config(key, value), SparkSession.builder)
    .getOrCreate();
  const interruption = stopWhenInterrupted(spark);
  try {
    for (const { text } of statements) {
      const result = spark.sql(text);
      await (ASSIGNMENT.test(text) ? result.collect() : printResult(result, options));
    }
  } catch (error) {
    if (!interruption.aborted) throw placedInScript(error, script, statements);
  } finally {
    await spark.stop();
  }
}

/** Stopping removes temporary files. A reader that has had enough, such as `head`, is no fault. */
function stopWhenInterrupted(spark: SparkSession): AbortSignal {
  const interruption = new AbortController();
  const exit = (code: number): void => {
    interruption.abort();
    process.exitCode = code;
    void spark.stop().finally(() => process.exit(code));
  };
  for (const signal of ['SIGINT', 'SIGTERM'] as const) {
    process.once(signal, () => exit(128 + constants.signals[signal]));
  }
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') console.error(`Cannot write the result: ${error.message}`);
    exit(error.code === 'EPIPE' ? 0 : 1);
  });
  return interruption.signal;
}

/** Counts an error's line and column from the start of the script, and not of its statement. */
function placedInScript(error: unknown, script: string, statements: ScriptStatement[]): unknown {
  if (!(error instanceof SparkError) || !error.position) return error;
  const { text, start, end } = error.position;
  const offset = statements.find((statement) => statement.text === text)?.start;
  if (offset === undefined) return error;
  const position = { text: script, start: offset + start, end: offset + end };
  return new SparkError(error.condition, error.reason, { position });
}
