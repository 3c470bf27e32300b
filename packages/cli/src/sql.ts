import { constants } from 'node:os';
import { splitScript, type ScriptStatement } from '@firesteel/sql';
import { SparkError, SparkSession } from '@firesteel/api';
import { parseSqlOptions, SQL_HELP } from './options';
import { printResult } from './output';
import { readScript } from './script';

/** Its result only repeats it, and would spoil the data in a pipe. */
const ASSIGNMENT = /^set\s+(time\s+zone\b|[^=]*=)/i;

/** How long an interrupted statement may take to end, if it waits for a server or a full pipe. */
const PATIENCE_MILLISECONDS = 3000;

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
  const interruption = cancelWhenInterrupted(spark);
  try {
    for (const { text } of statements) {
      interruption.throwIfAborted();
      const result = spark.sql(text);
      await (ASSIGNMENT.test(text) ? result.collect() : printResult(result, options));
    }
  } catch (error) {
    if (!interruption.aborted) throw placedInScript(error, script, statements);
  } finally {
    await spark.stop();
  }
}

/**
 * Cancelling lets the statement remove its temporary files, and then the script ends. A reader that
 * has had enough, such as `head`, is no fault.
 */
function cancelWhenInterrupted(spark: SparkSession): AbortSignal {
  const interruption = new AbortController();
  const exit = (code: number): void => {
    interruption.abort();
    process.exitCode = code;
    spark.sparkContext.cancelAllJobs();
    setTimeout(() => process.exit(code), PATIENCE_MILLISECONDS).unref();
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
