/** How the shell prints a result. */
import { inspect } from 'node:util';
import { DataFrame, RDD } from '@firesteel/api';
import { hasColors, printNote } from '../terminal/colors';
import { escapeControls } from '@firesteel/base';
import type { Result } from './evaluator';
import { summaryOf } from './summaries';

const COMMAND_ROWS = 100;
const DEPTH = 4;

/** The topics of the hints so far. Each is given once. */
const hinted = new Set<string>();

export async function display(result: Result, signal: AbortSignal): Promise<void> {
  const { value, wasPromised, unawaited } = result;
  if (unawaited)
    hint('await', `${unawaited} is a promise. To keep its value: const ${unawaited} = await ...`);
  if (value === undefined) return;
  if (value instanceof DataFrame) return displayFrame(value, wasPromised, signal);
  const summary = summaryOf(value);
  console.log(summary === undefined ? inspected(value) : escapeControls(summary));
  if (value instanceof RDD) hint('RDD', 'To see some of its records: _.take(5)');
}

/** A SQL command has run already, so its rows cost nothing. Of a query only the columns are found. */
async function displayFrame(
  frame: DataFrame,
  isCommand: boolean,
  signal: AbortSignal,
): Promise<void> {
  const columns = await frame.dtypes({ signal });
  if (columns.length === 0) return;
  if (isCommand) return frame.show(COMMAND_ROWS, { truncate: false, signal });
  const list = columns.map(([name, type]) => `${name}: ${type}`).join(', ');
  console.log(escapeControls(`DataFrame[${list}]`));
  hint('DataFrame', 'To see some of its rows: _.show()');
}

/** `inspect` escapes strings, but not an error's message, a symbol or what a class says of itself. */
function inspected(value: unknown): string {
  const options = { depth: DEPTH, breakLength: process.stdout.columns || 80 };
  const plain = inspect(value, options);
  const safe = escapeControls(plain);
  return safe === plain && hasColors(process.stdout)
    ? inspect(value, { ...options, colors: true })
    : safe;
}

function hint(topic: string, text: string): void {
  if (process.stdin.isTTY && !hinted.has(topic)) printNote(text);
  hinted.add(topic);
}
