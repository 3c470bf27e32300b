import { SparkError, type SourcePosition } from '@firesteel/base';
import { tokenLabel, type IParserErrorMessageProvider, type IToken } from 'chevrotain';
import { syntaxError } from '../errors';
import { terminalOf } from '../lexer/tokens';

/** Each gives only what was expected, if it can tell. `unexpectedToken` makes the sentence. */
export const EXPECTATIONS: IParserErrorMessageProvider = {
  buildMismatchTokenMessage: ({ expected }) => tokenLabel(expected),
  buildNoViableAltMessage: ({ customUserDescription }) => customUserDescription ?? '',
  buildEarlyExitMessage: ({ customUserDescription }) => customUserDescription ?? '',
  buildNotAllInputParsedMessage: () => '',
};

const LONGEST_SHOWN = 40;

export function unexpectedToken(
  token: IToken,
  expected: string,
  position: SourcePosition,
): SparkError {
  const terminal = terminalOf(token);
  if (terminal === 'unknown' && /['"`]/.test(token.image)) {
    return syntaxError(`This quote is never closed. Add a ${token.image} at its end.`, position);
  }
  if (terminal === 'unknown' && /\p{L}/u.test(token.image)) {
    const reason = `A name with \`${token.image}\` in it must be in backquotes.`;
    return new SparkError('INVALID_IDENTIFIER', reason, { position });
  }
  const { image } = token;
  const shown = image.length > LONGEST_SHOWN ? `${image.slice(0, LONGEST_SHOWN)}...` : image;
  const found = terminal === 'end' ? 'the end of the text' : `\`${shown}\``;
  return syntaxError(
    expected ? `Expected ${expected}, but found ${found}.` : `Did not expect ${found} here.`,
    position,
  );
}
