/**
 * Tokens that a regular expression cannot match, or would need a deep stack for. Each function
 * gives the end of the token at `start`, or nothing if there is none or it never closes.
 */

/** A backslash at the end of a line continues the comment. */
export function scanLineComment(text: string, start: number): number | undefined {
  if (!text.startsWith('--', start)) return undefined;
  let at = start + 2;
  while (at < text.length && text[at] !== '\n' && text[at] !== '\r') {
    at += text.startsWith('\\\n', at) ? 2 : 1;
  }
  return at;
}

/** These comments nest. A hint is not one, and neither opens a level inside one. */
export function scanBracketedComment(text: string, start: number): number | undefined {
  const opensAt = (at: number): boolean => text.startsWith('/*', at) && text[at + 2] !== '+';
  if (!opensAt(start)) return undefined;
  let depth = 1;
  for (let at = start + 2; at < text.length; at++) {
    if (opensAt(at)) depth++;
    else if (text.startsWith('*/', at)) depth--;
    else continue;
    at++;
    if (depth === 0) return at + 1;
  }
  return undefined;
}

export function scanString(text: string, start: number): number | undefined {
  const raw = text[start] === 'r' || text[start] === 'R';
  const quote = text[raw ? start + 1 : start];
  if (quote !== "'" && quote !== '"') return undefined;
  if (!raw) return scanQuoted(text, start, true);
  const close = text.indexOf(quote, start + 2);
  return close < 0 ? undefined : close + 1;
}

export function scanQuotedName(text: string, start: number): number | undefined {
  return text[start] === '`' ? scanQuoted(text, start, false) : undefined;
}

/** A doubled quote stands for one, and does not close. */
function scanQuoted(text: string, start: number, hasEscapes: boolean): number | undefined {
  const quote = text[start];
  for (let at = start + 1; at < text.length; at++) {
    if (text[at] === quote && text[at + 1] !== quote) return at + 1;
    if (text[at] === quote || (hasEscapes && text[at] === '\\')) at++;
  }
  return undefined;
}
