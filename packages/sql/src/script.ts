import {
  scanBracketedComment,
  scanLineComment,
  scanQuotedName,
  scanString,
} from './lexer/scanners';

export interface ScriptStatement {
  readonly text: string;
  /** Where `text` starts in the script. */
  readonly start: number;
}

const WORD = /\w+/y;

/**
 * Splits at the semicolons outside quotes and comments, and leaves out empty statements. A quote or
 * a comment that never closes takes the rest, for the parser to complain of.
 */
export function splitScript(script: string): ScriptStatement[] {
  const spans: { start: number; end: number }[] = [];
  let current: (typeof spans)[number] | undefined;
  for (let at = 0; at < script.length;) {
    const skipped = endOfBlank(script, at);
    const end = skipped ?? endOfToken(script, at);
    if (script[at] === ';') current = undefined;
    else if (skipped === undefined && current) current.end = end;
    else if (skipped === undefined) spans.push((current = { start: at, end }));
    at = end;
  }
  return spans.map(({ start, end }) => ({ text: script.slice(start, end), start }));
}

function endOfBlank(script: string, at: number): number | undefined {
  if (/\s/.test(script[at])) return at + 1;
  return scanLineComment(script, at) ?? scanBracketedComment(script, at);
}

function endOfToken(script: string, at: number): number {
  const quoted = scanString(script, at) ?? scanQuotedName(script, at);
  if (quoted !== undefined) return quoted;
  if (/^(['"`]|\/\*(?!\+))/.test(script.slice(at, at + 3))) return script.length;
  WORD.lastIndex = at;
  return WORD.test(script) ? WORD.lastIndex : at + 1;
}
