/** A span of SQL text, in UTF-16 code units. `end` is exclusive. */
export interface SourcePosition {
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

/** How much of a long line is shown on each side of the fault's start. */
const CONTEXT = 70;

/** The line and column, counted from 1, then that line with carets under the span. */
export function describePosition({ text, start, end }: SourcePosition): string {
  const earlier = text.slice(0, start).split(/\r\n|\r|\n/);
  const before = earlier[earlier.length - 1];
  const after = text.slice(start).split(/[\r\n]/, 1)[0];

  const left = before.length > CONTEXT ? `...${before.slice(-CONTEXT)}` : before;
  const right = after.length > CONTEXT ? `${after.slice(0, CONTEXT)}...` : after;
  const marked = after.slice(0, Math.min(end - start, CONTEXT));
  return [
    `At line ${earlier.length}, column ${[...before].length + 1}:`,
    `  ${(left + right).replace(/\p{Cc}/gu, ' ')}`,
    `  ${' '.repeat([...left].length)}${'^'.repeat(Math.max(1, [...marked].length))}`,
  ].join('\n');
}
