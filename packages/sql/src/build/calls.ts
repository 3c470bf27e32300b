import { SparkError, type SourcePosition } from '@firesteel/base';
import type { CallNode, ExpressionNode, NamedArgumentNode } from '@firesteel/planner';
import { call } from './operators';
import { stringLiteral } from './strings';

/** With three arguments, these take a bare word for a unit first. */
const UNIT_FUNCTIONS = new Map([
  ['timestampadd', 'timestampadd'],
  ['dateadd', 'timestampadd'],
  ['date_add', 'timestampadd'],
  ['timestampdiff', 'timestampdiff'],
  ['datediff', 'timestampdiff'],
  ['date_diff', 'timestampdiff'],
  ['timediff', 'timestampdiff'],
]);

// prettier-ignore
const UNITS = [
  'YEAR', 'QUARTER', 'MONTH', 'WEEK', 'DAY', 'DAYOFYEAR', 'HOUR', 'MINUTE', 'SECOND', 'MILLISECOND',
  'MICROSECOND',
];

export type CallArgument = ExpressionNode | NamedArgumentNode;

export function functionCall(
  parts: string[],
  written: CallArgument[],
  position: SourcePosition,
): CallNode {
  const name = parts.join('.').replace(/^(system\.)?builtin\./i, '');
  const args = written.filter((argument) => 'kind' in argument);
  const namedArgs = written.filter((argument): argument is NamedArgumentNode => {
    return !('kind' in argument);
  });
  if (namedArgs.length > 0) {
    if (args.every((argument, index) => argument === written[index])) {
      return { ...call(name, args, position), namedArgs };
    }
    const reason = 'An argument without a name cannot follow a named one.';
    throw new SparkError('UNEXPECTED_POSITIONAL_ARGUMENT', reason, { position });
  }
  const unitFunction = args.length === 3 && UNIT_FUNCTIONS.get(name.toLowerCase());
  if (!unitFunction) return call(name, args, position);
  return call(unitFunction, [unitOf(args[0], position), args[1], args[2]], position);
}

function unitOf(node: ExpressionNode, position: SourcePosition): ExpressionNode {
  const word = node.kind === 'name' ? node.parts.join('.') : '';
  if (UNITS.includes(word.toUpperCase())) return stringLiteral(word, node.position);
  throw new SparkError(
    'INVALID_PARAMETER_VALUE.DATETIME_UNIT',
    `The first argument must be one of these words, without quotes: ${UNITS.join(', ')}.`,
    { position: node.position ?? position },
  );
}
