/** Lines a call's arguments up with its function's parameters. */
import { didYouMean, locate, SparkError } from '@firesteel/base';
import { INT } from '@firesteel/columnar';
import { wrongArgumentCount, type Description, type Parameter } from '@firesteel/functions';
import { argumentOf } from '../../expression/bind';
import { literal, newColumn } from '../../expression/build';
import type { Expression, Literal } from '../../expression/nodes';
import type { CallNode, ExpressionNode, LambdaNode } from '../../syntax';
import { sameName } from '../scope';
import { withFieldName, type Builder } from './builder';
import { fold } from './constants';
import { fieldNameOf } from './naming';
import { resolveExpression } from './resolve';
import type { Site } from './site';
import { expandStar } from './stars';
import { holdsSubquery } from './subqueries';

type Callee = Pick<Description, 'name' | 'parameters'>;

function parameterAt({ parameters }: Callee, index: number): Parameter | undefined {
  const last = parameters.at(-1);
  return parameters[index] ?? (last?.variadic ? last : undefined);
}

/** The arguments in the order of the parameters, with `count(*)` as `count(1)`. */
export function arrangeArguments(callee: Callee, call: CallNode): readonly ExpressionNode[] {
  if (callee.name === 'count' && call.args.length === 0 && !call.namedArgs?.length) {
    throw new SparkError('WRONG_NUM_ARGS.WITH_SUGGESTION', 'To count rows, use `count(*)`.');
  }
  if (callee.name === 'count' && !call.distinct && call.args.length === 1) {
    const [star] = call.args;
    const isPlain = star.kind === 'star' && !star.except && star.pattern === undefined;
    if (isPlain && star.qualifier.length === 0) return [{ kind: 'literal', type: INT, value: 1 }];
    if (isPlain) {
      throw new SparkError(
        'INVALID_USAGE_OF_STAR_WITH_TABLE_IDENTIFIER_IN_COUNT',
        'It is unclear whether this counts rows with nulls. Use `count(*)`, or list the columns.',
      );
    }
  }
  return call.namedArgs?.length ? placeNamed(callee, call) : call.args;
}

function placeNamed({ name: callee, parameters }: Callee, call: CallNode): ExpressionNode[] {
  const placed: (ExpressionNode | undefined)[] = [...call.args];
  for (const { name, value, position } of call.namedArgs ?? []) {
    const index = parameters.findIndex((parameter) => sameName(parameter.name, name));
    if (index < 0) {
      const advice = didYouMean(
        name,
        Array.from(parameters, (each) => each.name),
      );
      const reason = `\`${callee}\` has no parameter \`${name}\`.${advice}`;
      throw new SparkError('UNRECOGNIZED_PARAMETER_NAME', reason, { position });
    }
    if (placed[index]) {
      const how =
        index < call.args.length ? 'BOTH_POSITIONAL_AND_NAMED' : 'DOUBLE_NAMED_ARGUMENT_REFERENCE';
      const reason = `The parameter \`${name}\` of \`${callee}\` is given twice.`;
      throw new SparkError(`DUPLICATE_ROUTINE_PARAMETER_ASSIGNMENT.${how}`, reason, { position });
    }
    placed[index] = value;
  }
  return parameters.flatMap((parameter, i): ExpressionNode[] => {
    if (placed[i]) return [placed[i]];
    if (parameter.default) return [{ kind: 'literal', ...parameter.default }];
    if (parameter.optional && i >= placed.length) return [];
    const reason = `\`${callee}\` needs a value for its parameter \`${parameter.name}\`.`;
    throw new SparkError('REQUIRED_PARAMETER_NOT_FOUND', reason);
  });
}

/** The values of the parameters that have a default, past the first `count`. */
export function defaultsAfter({ parameters }: Callee, count: number): Literal[] {
  const rest = parameters.slice(count);
  const end = rest.findIndex((parameter) => !parameter.default);
  return (end < 0 ? rest : rest.slice(0, end)).map((it) => {
    return literal(it.default!.type, it.default!.value);
  });
}

export function resolveArguments(callee: Callee, call: CallNode, site: Site): Expression[] {
  const nodes = arrangeArguments(callee, call);
  if (nodes.every(({ kind }) => kind !== 'star')) checkCount(callee, nodes.length);
  const args: Expression[] = [];
  for (const node of nodes) {
    const parameter = parameterAt(callee, args.length);
    if (parameter?.lambda) {
      args.push(resolveLambda(node, parameter.lambda, args, site));
    } else if (node.kind === 'star') {
      const items = expandStar(node, site);
      site.context.labels.set(node, items.map((item) => item.name).join(', '));
      for (const { name, expression } of items) args.push(withFieldName(expression, name));
    } else {
      const expression = resolveExpression(node, site);
      const name = fieldNameOf(node, expression);
      args.push(name === undefined ? expression : withFieldName(expression, name));
    }
  }
  return args;
}

/** Checks how many arguments there are, adds defaults, and folds those that must be constant. */
export function completeArguments(
  callee: Callee,
  given: readonly Expression[],
  builder: Builder,
): Expression[] {
  checkCount(callee, given.length);
  return foldConstants(callee, [...given, ...defaultsAfter(callee, given.length)], builder);
}

export function foldConstants(
  callee: Callee,
  args: readonly Expression[],
  { site }: Builder,
): Expression[] {
  return args.map((argument, i) => {
    const parameter = parameterAt(callee, i);
    if (!parameter?.constant) return argument;
    const folded = fold(argument, site.context);
    if (folded) return folded;
    const reason = `The \`${parameter.name}\` of \`${callee.name}\` must be a constant.`;
    throw new SparkError(
      parameter.constantCondition ?? 'DATATYPE_MISMATCH.NON_FOLDABLE_INPUT',
      reason,
    );
  });
}

function checkCount({ name, parameters }: Callee, count: number): void {
  const least = parameters.filter((each) => !each.optional && !each.default).length;
  const most = parameters.some((each) => each.variadic) ? Infinity : parameters.length;
  if (count >= least && count <= most) return;
  const range = most === Infinity ? `${least} or more` : `${least} to ${most}`;
  throw wrongArgumentCount(name, least === most ? String(least) : range, count);
}

type LambdaTypes = NonNullable<Parameter['lambda']>;

function resolveLambda(
  node: ExpressionNode,
  typesFor: LambdaTypes,
  earlier: readonly Expression[],
  site: Site,
): Expression {
  const lambda = node.kind === 'lambda' ? node : asLambda(node, typesFor, earlier);
  const names = lambda.parameters.map((name) => name.toLowerCase());
  const types = typesFor(earlier.map(argumentOf), names.length);
  const refuse = (subclass: string, reason: string): unknown => {
    return locate(
      new SparkError(`INVALID_LAMBDA_FUNCTION_CALL.${subclass}`, reason),
      node.position,
    );
  };
  if (types.length !== names.length) {
    throw refuse('NUM_ARGS_MISMATCH', `The lambda must take ${types.length} parameters.`);
  }
  if (new Set(names).size < names.length) {
    throw refuse('DUPLICATE_ARG_NAMES', "Two of the lambda's parameters have the same name.");
  }

  const parameters = names.map((name, i) => newColumn(name, types[i]));
  const visible = new Map(site.parameters);
  for (const parameter of parameters) visible.set(parameter.name, parameter);
  const body = resolveExpression(lambda.body, { ...site, parameters: visible });
  if (holdsSubquery(body)) {
    throw new SparkError(
      'UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.HIGHER_ORDER_FUNCTION',
      'A lambda cannot hold a subquery. Compute it as a column first.',
    );
  }
  return { kind: 'lambda', type: body.type, parameters, body };
}

/** Any expression may stand for a lambda that ignores its parameters. */
function asLambda(
  body: ExpressionNode,
  typesFor: LambdaTypes,
  earlier: readonly Expression[],
): LambdaNode {
  const takes = (arity: number): boolean => {
    try {
      return typesFor(earlier.map(argumentOf), arity).length === arity;
    } catch {
      return false;
    }
  };
  const length = [1, 2, 3].find(takes) ?? 1;
  return { kind: 'lambda', parameters: Array.from({ length }, (_, i) => `\0${i}`), body };
}
