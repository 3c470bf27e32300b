import { parse, type Program } from 'acorn';

/** How a line starts that goes on with the one before, as the next call of a chain does. */
const CONTINUATION = /^\s*(\.(?!\d|(exit|quit|help)\s*$)|[?:|&*,]|[+-]\s|(else|catch|finally)\b)/;
const BLANK = /^\s*(\/\/.*)?$/;

export interface ParseError extends SyntaxError {
  readonly pos: number;
  readonly raisedAt: number;
}

/** Sloppy code, in which `await` and `import` may stand at the top. Throws a `ParseError`. */
export function parseInput(input: string): Program {
  return parse(input, {
    ecmaVersion: 'latest',
    allowAwaitOutsideFunction: true,
    allowImportExportEverywhere: true,
    preserveParens: true,
  });
}

/** An input with a fault that no further line could mend is complete too. */
export function isComplete(input: string, ahead: readonly string[]): boolean {
  if (CONTINUATION.test(ahead.find((line) => !BLANK.test(line)) ?? '')) return false;
  try {
    parseInput(input);
    return true;
  } catch (error) {
    const { message, pos } = error as ParseError;
    if (/^Unterminated (template|comment)/.test(message)) return false;
    if (message.startsWith('Unterminated string')) return !input.endsWith('\\');
    return pos < input.length && !message.startsWith('Missing catch');
  }
}
