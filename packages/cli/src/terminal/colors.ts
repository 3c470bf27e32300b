import { inspect } from 'node:util';

/** Only on a terminal, and not under `NO_COLOR` or `TERM=dumb`. */
export function hasColors(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY === true && !process.env.NO_COLOR && stream.hasColors();
}

export function paint(stream: NodeJS.WriteStream, color: 'red' | 'gray', text: string): string {
  if (!hasColors(stream)) return text;
  const [on, off] = inspect.colors[color]!;
  return `\x1b[${on}m${text}\x1b[${off}m`;
}

/** Prints a remark that is no part of a result. */
export function printNote(text: string): void {
  console.error(paint(process.stderr, 'gray', text));
}
