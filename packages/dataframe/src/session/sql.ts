/** `spark.sql`: text and its arguments become a query, or start a command. */
import { SparkError } from '@firesteel/base';
import type { Statement } from '@firesteel/planner';
import type { Argument, ParseOptions } from '@firesteel/sql';
import { expectString, wrongArgument } from '../arguments';
import { operandNode } from '../column/expression';
import { FrameCore } from '../frame/core';
import { parser } from '../parser';
import { isRecord } from '../values/inference';
import type { Query } from './query';
import type { SessionState } from './state';

export interface ParsedStatement {
  readonly statement: Statement;
  /** The DataFrames among the arguments. */
  readonly inputs: readonly Query[];
}

function argumentOf(value: unknown): Argument {
  return value instanceof FrameCore
    ? { kind: 'relation', query: value.query.node }
    : operandNode(value);
}

function parse(
  session: SessionState,
  text: string,
  values: readonly unknown[],
  options: ParseOptions,
): ParsedStatement {
  const statement = parser().parseStatement(text, {
    ...options,
    evaluateText: (expression) => session.evaluateText(expression),
  });
  const frames = values.filter((value) => value instanceof FrameCore);
  return { statement, inputs: frames.map((frame) => frame.query) };
}

/** `args` fill the `?`s if it is an array, and otherwise the `:name`s. */
export function parseText(
  session: SessionState,
  text: unknown,
  args: unknown = [],
): ParsedStatement {
  const source = expectString('query', text);
  if (Array.isArray(args))
    return parse(session, source, args, { positional: Array.from(args, argumentOf) });
  if (!isRecord(args)) throw wrongArgument('INVALID_TYPE', 'args', 'an array or an object', args);
  const named = new Map(Object.entries(args).map(([name, value]) => [name, argumentOf(value)]));
  return parse(session, source, Object.values(args), { named });
}

/** Notes which arguments the parser asks for. */
class WatchedArguments extends Map<string, Argument> {
  readonly used = new Set<string>();

  override get(name: string): Argument | undefined {
    this.used.add(name);
    return super.get(name);
  }
}

/** Each `${value}` becomes a parameter, so a value is never read as SQL. */
export function parseTemplate(
  session: SessionState,
  strings: TemplateStringsArray,
  values: readonly unknown[],
): ParsedStatement {
  const names = values.map((_, i) => `_${i + 1}`);
  const named = new WatchedArguments(names.map((name, i) => [name, argumentOf(values[i])]));
  const pieces = strings.map(
    (piece, i) => (i === 0 ? '' : ` :${names[i - 1]} `) + (piece ?? strings.raw[i]),
  );
  const parsed = parse(session, pieces.join(''), values, { named });
  const unused = names.findIndex((name) => !named.used.has(name));
  if (unused < 0) return parsed;
  throw new SparkError(
    'INVALID_SQL_ARG',
    `Value ${unused + 1} of the template is inside quotes or a comment, where it would not be filled in. Write \${value} with no quotes around it.`,
  );
}
