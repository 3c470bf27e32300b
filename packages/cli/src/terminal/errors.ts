import { sep } from 'node:path';
import { inspect } from 'node:util';
import { SparkError } from '@firesteel/api';
import { paint } from './colors';
import { presentable } from './messages';

/** A line of a stack. `inspect` puts a brace after the last, if the error has properties. */
const FRAME = /\n +(?:at |\.\.\. \d+ lines matching cause).*?(?=(?: \{|,)?$)/gm;

/** A call in the user's code or in a package, and not in Node or in Firesteel's bundles. */
function isUsersFrame(frame: string): boolean {
  const hasPlace = /:\d+:\d+\)?$/.test(frame);
  return hasPlace && !/[ (]node:/.test(frame) && !frame.includes(__dirname + sep);
}

function describe(error: unknown): string {
  if (!(error instanceof Error)) return `Uncaught ${inspect(error)}`;
  const frames = String(error.stack).match(FRAME) ?? [];
  if (error instanceof SparkError) return error.message + frames.filter(isUsersFrame).join('');
  // One that comes from the thread of module hooks is only an imitation, which `inspect` mislabels.
  const text = error instanceof SyntaxError ? String(error.stack) : inspect(error);
  // A fault of the engine's own needs its whole stack to be reported.
  if (frames[0]?.includes(`${__dirname}${sep}engine.cjs`)) return text;
  return text.replace(FRAME, (frame) => (isUsersFrame(frame) ? frame : ''));
}

/** Prints an error with only the user's own calls. Its text may quote data. */
export function printError(error: unknown): void {
  const text = presentable(describe(error));
  const label = /^(\[[A-Z_.\d]+\]|\w*Error\b)/;
  console.error(text.replace(label, (found) => paint(process.stderr, 'red', found)));
}
