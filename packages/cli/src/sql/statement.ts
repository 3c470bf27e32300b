import { SparkError, type SparkSession } from '@firesteel/api';
import type { ScriptStatement } from '@firesteel/sql';
import type { SqlOptions } from './options';
import { printPlan, printResult } from './output';

/** Its result only repeats it, and would spoil the data in a pipe. */
const ASSIGNMENT = /^set\s+(time\s+zone\b|[^=]*=)/i;

export interface ScriptRun {
  readonly spark: SparkSession;
  readonly options: SqlOptions;
  readonly script: string;
  readonly signal: AbortSignal;
}

/** Runs one statement of a script, and prints its result. */
export async function runStatement(run: ScriptRun, statement: ScriptStatement): Promise<void> {
  try {
    await execute(run, statement.text).catch(async (error: unknown) => {
      // Only the analyzer can tell a table from a column or an alias. It fails before any work.
      if (!lacksPipedTable(error)) throw error;
      await (await import('./piped-table')).createPipedTable(run);
      await execute(run, statement.text);
    });
  } catch (error) {
    throw placedInScript(error, run.script, statement);
  }
}

async function execute({ spark, options, signal }: ScriptRun, text: string): Promise<void> {
  signal.throwIfAborted();
  const result = spark.sql(text);
  if (ASSIGNMENT.test(text)) await result.collect();
  else if (options.format === 'table' && /^explain\b/i.test(text)) await printPlan(result);
  else await printResult(result, options, signal);
}

function lacksPipedTable(error: unknown): boolean {
  return (
    error instanceof SparkError &&
    error.condition === 'TABLE_OR_VIEW_NOT_FOUND' &&
    /^[^`]*`stdin`(?!\.`)/i.test(error.reason)
  );
}

/** Counts an error's line and column from the start of the script, and not of its statement. */
function placedInScript(error: unknown, script: string, statement: ScriptStatement): unknown {
  if (!(error instanceof SparkError) || !error.position) return error;
  const { text, start, end } = error.position;
  // A position may also be in a view's text. One whose secrets are masked stays as it is.
  if (text !== statement.text) return error;
  const position = { text: script, start: statement.start + start, end: statement.start + end };
  return new SparkError(error.condition, error.reason, { position });
}
