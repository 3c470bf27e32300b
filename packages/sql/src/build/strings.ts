import { locate, SparkError, type SourcePosition } from '@firesteel/base';
import { STRING } from '@firesteel/columnar';
import type { ExpressionNode, LiteralNode } from '@firesteel/planner';
import type { ParseOptions } from '../arguments';

const ESCAPE = /\\(?:u[\da-fA-F]{4}|U[\da-fA-F]{8}|[01][0-7]{2}|[^])|''|""/g;

/** `\%` and `\_` keep their backslash, for the sake of LIKE. */
const ESCAPED_CHARACTERS = new Map([
  ['0', '\0'],
  ['b', '\b'],
  ['n', '\n'],
  ['r', '\r'],
  ['t', '\t'],
  ['Z', '\x1a'],
  ['%', '\\%'],
  ['_', '\\_'],
]);

/** The value of a string token. Half a surrogate pair, which UTF-8 cannot hold, becomes `?`. */
export function decodeString(image: string): string {
  const quote = image[0];
  const text = /r/i.test(quote)
    ? image.slice(2, -1)
    : image.slice(1, -1).replace(ESCAPE, (escape) => decodeEscape(escape, quote));
  return text.replace(/\p{Surrogate}/gu, '?');
}

function decodeEscape(escape: string, quote: string): string {
  if (escape[0] !== '\\') return escape[0] === quote ? quote : escape;
  const body = escape.slice(1);
  if (body.length === 1) return ESCAPED_CHARACTERS.get(body) ?? body;
  const code = body.length === 3 ? parseInt(body, 8) : parseInt(body.slice(1), 16);
  return code > 0x10ffff ? '?' : String.fromCodePoint(code);
}

export function stringLiteral(value: string, position?: SourcePosition): LiteralNode {
  return { kind: 'literal', type: STRING, value, position };
}

/** The text that a constant expression stands for. */
export function constantText(
  node: ExpressionNode,
  { evaluateText }: ParseOptions,
  position: SourcePosition,
): string {
  let value: unknown;
  try {
    value = node.kind === 'literal' ? node.value : evaluateText?.(node);
  } catch (error) {
    throw locate(error, position);
  }
  if (typeof value === 'string') return value;
  const reason = 'This must be a constant string that is not null.';
  throw new SparkError('NOT_A_CONSTANT_STRING.WRONG_TYPE', reason, { position });
}
