/**
 * Makes members of `functions` from the built-in definitions. Those say what a function does and
 * takes. A family adds the things that SQL has no word for: which strings PySpark takes for columns'
 * names, what it calls the optional arguments, and what the compiler may assume of the result.
 */
import { SparkError } from '@firesteel/base';
import { findFunction } from '@firesteel/functions';
import type { CallNode, ExpressionNode } from '@firesteel/planner';
import { expectEntries, expectOptions, isPlainObject, spread } from '../arguments';
import { Column } from '../column/column';
import { operandNode } from '../column/expression';
import { literalNode, nameNode } from '../column/nodes';
import type { Parameter, Result, SqlFunction } from '../typing/functions';

/** Turns a call as PySpark takes it into SQL's. An argument that was left out is a hole. */
type Adapt = (call: CallNode) => CallNode;

/** The options of a format, as the constant map that SQL takes. */
export function optionsNode(options: unknown): ExpressionNode {
  const entries = expectEntries('options', options).filter(([, value]) => value != null);
  return literalNode(new Map(entries.map(([key, value]) => [String(key), String(value)])));
}

function argumentNode(argument: unknown, parameter: Parameter | undefined): ExpressionNode {
  if (parameter === 'options?') return optionsNode(argument);
  const isName =
    typeof argument === 'string' && !parameter?.startsWith('value') && parameter !== '...values';
  return isName ? nameNode(argument) : operandNode(argument);
}

/** Puts the members of a last object, if it stands for optional arguments, in their places. */
function byPosition(
  name: string,
  parameters: readonly Parameter[],
  given: readonly unknown[],
): unknown[] {
  const names = parameters.map((parameter) => parameter.split(' ')[1]?.slice(0, -1));
  const last = given.at(-1);
  if (!isPlainObject(last) || names[given.length - 1] === undefined) return [...given];
  const placed = given.slice(0, -1);
  const named = expectOptions(`F.${name}`, last, names.slice(placed.length));
  for (const [key, value] of Object.entries(named)) placed[names.indexOf(key)] = value;
  return placed;
}

function checkCount(name: string, parameters: readonly Parameter[], count: number): void {
  // PySpark's further arguments are not always in SQL's order, so none is passed on unchecked.
  if (count <= parameters.length || parameters.at(-1)?.startsWith('...')) return;
  const reason = `F.${name} takes at most ${parameters.length} of the ${count} arguments that it was given. For SQL's other forms, use expr.`;
  throw new SparkError('WRONG_NUM_ARGS.WITHOUT_SUGGESTION', reason);
}

/** An argument that was left out before one that was given takes SQL's default. */
function withDefaults(call: CallNode, calledAs: string): CallNode {
  const args = Array.from(call.args, (node: ExpressionNode | undefined, i): ExpressionNode => {
    if (node) return node;
    const fallback = findFunction(call.name)?.parameters[i]?.default;
    if (fallback) return { kind: 'literal', ...fallback };
    const reason = `Argument ${i + 1} of F.${calledAs} is missing, and has no default. For a null, write lit(null).`;
    throw new SparkError('REQUIRED_PARAMETER_NOT_FOUND', reason);
  });
  return { ...call, args };
}

function member(
  name: string,
  parameters: readonly Parameter[],
  adapt?: Adapt,
): (...args: unknown[]) => Column {
  return (...given) => {
    const listed = parameters[0] === '...' ? spread(given) : byPosition(name, parameters, given);
    const args: ExpressionNode[] = [];
    listed.forEach((each, i) => {
      const parameter = parameters[i] ?? parameters.at(-1);
      const isLeftOut =
        each === undefined || (each === null && /^(column \w+|options)\?$/.test(parameter));
      if (!isLeftOut) args[i] = argumentNode(each, parameter);
    });
    checkCount(name, parameters, args.length);
    const call: CallNode = { kind: 'call', name, args };
    return new Column(withDefaults(adapt?.(call) ?? call, name));
  };
}

/**
 * Any name that is taken from the result is the SQL function of that name, so each is written once.
 * `_result` is for the compiler alone.
 */
export function family<const Parameters extends Parameter[], R extends Result>(
  parameters: Parameters,
  _result: R,
  adapt?: Adapt,
): Record<string, SqlFunction<Parameters, R>> {
  return new Proxy({}, { get: (_, name: string) => member(name, parameters, adapt) });
}

/** For a function that SQL knows by another name. */
export function calling(name: string): Adapt {
  return (call) => ({ ...call, name });
}

/** For a function whose defaults are PySpark's, and not SQL's. `defaults` are by position. */
export function defaulting(defaults: Readonly<Record<number, unknown>>): Adapt {
  return (call) => {
    const args = call.args.slice();
    for (const [index, value] of Object.entries(defaults))
      args[Number(index)] ??= literalNode(value);
    return { ...call, args };
  };
}

/** Without a seed at `index`, one is drawn now, so that each action sees the same values. */
export function seeded(index: number): Adapt {
  return (call) => defaulting({ [index]: Math.floor(Math.random() * 2 ** 31) })(call);
}
