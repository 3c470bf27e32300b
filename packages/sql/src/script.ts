import { tokenize } from './lexer/tokenize';
import { endOf } from './lexer/tokens';

export interface ScriptStatement {
  readonly text: string;
  /** Where `text` starts in the script. */
  readonly start: number;
}

/** Splits at the semicolons outside quotes and comments, and leaves out empty statements. */
export function splitScript(script: string): ScriptStatement[] {
  const spans: { start: number; end: number }[] = [];
  let current: (typeof spans)[number] | undefined;
  for (const token of tokenize(script)) {
    if (token.image === ';') current = undefined;
    else if (current) current.end = endOf(token);
    else spans.push((current = { start: token.startOffset, end: endOf(token) }));
  }
  return spans.map(({ start, end }) => ({ text: script.slice(start, end), start }));
}
