/** Functions that give rows: `range`, and generators after FROM or LATERAL VIEW. */
import { didYouMean, locate, SparkError } from '@firesteel/base';
import { BIGINT, type Exact } from '@firesteel/columnar';
import {
  allFunctions,
  implicitCast,
  refusalOf,
  sqlTypeName,
  wrongArgumentCount,
} from '@firesteel/functions';
import { cast, newColumn } from '../../expression/build';
import type { Generate, Plan } from '../../plan/nodes';
import type { CallNode, ExpressionNode, LateralViewNode, TableFunctionNode } from '../../syntax';
import type { Context } from '../context';
import { requireFunction } from '../expressions/calls';
import { constantOf } from '../expressions/constants';
import type { Deferred } from '../expressions/deferrals';
import { checkPlacement } from '../expressions/placement';
import { resolveExpression } from '../expressions/resolve';
import { siteIn, type Site } from '../expressions/site';
import { findCallee, givesRows } from '../expressions/user-functions';
import { exposing, type Resolved } from '../resolved';
import { sameName, Scope } from '../scope';
import { isGenerator, nameGenerated } from './select-list';
import { ONE_ROW } from './values';

export function resolveTableFunction({ call }: TableFunctionNode, context: Context): Resolved {
  if (sameName(call.name, 'range')) return exposing(resolveRange(call, context));
  if (isGenerator(call, context)) return exposing(generate(call, ONE_ROW, siteIn(context)));
  if (findCallee(call, context.catalog)) {
    const reason = `\`${call.name}\` gives a value, not a table. Call it in a select list.`;
    throw new SparkError('NOT_A_TABLE_FUNCTION', reason);
  }
  const refusal = refusalOf(call.name);
  if (refusal) throw refusal;
  const generators = [...context.catalog.userFunctions(), ...allFunctions()].filter(givesRows);
  const names = ['range', ...generators.map(({ name }) => name)];
  throw new SparkError(
    'UNRESOLVABLE_TABLE_VALUED_FUNCTION',
    `There is no table function \`${call.name}\`.${didYouMean(call.name, names)}`,
  );
}

export function resolveLateralView(
  node: LateralViewNode,
  input: Resolved,
  context: Context,
): Resolved {
  if (!findCallee(node.call, context.catalog)) requireFunction(node.call.name, context.catalog);
  if (!isGenerator(node.call, context)) {
    throw new SparkError(
      'UNSUPPORTED_GENERATOR.NOT_GENERATOR',
      `LATERAL VIEW needs a generator such as \`explode\`, and \`${node.call.name}\` is none.`,
    );
  }
  const plan = generate(node.call, input.plan, siteIn(context, input.scope));
  const qualifier = node.name === undefined ? [] : [node.name];
  const added = nameGenerated(plan.columns, node.columns?.length ? node.columns : undefined);
  return {
    plan: { ...plan, outer: plan.outer || node.outer },
    scope: input.scope.concat(new Scope(added.map((binding) => ({ ...binding, qualifier })))),
  };
}

function generate(call: CallNode, input: Plan, site: Site): Generate {
  const deferred = site.deferrals.behind(resolveExpression(call, site));
  const { name, args, outer, columns } = deferred as Deferred<'generator'>;
  checkPlacement(args, site, "a generator's arguments");
  return { kind: 'generate', input, name, args, outer, columns };
}

function resolveRange({ args, namedArgs = [] }: CallNode, context: Context): Plan {
  if (namedArgs.length > 0) {
    throw new SparkError('NAMED_PARAMETERS_NOT_SUPPORTED', '`range` takes no named arguments.');
  }
  if (args.length < 1 || args.length > 4) throw wrongArgumentCount('range', '1 to 4', args.length);
  const values = args.map((argument) => rangeArgument(argument, context));
  const [start, end, step = 1, partitions] = values.length === 1 ? [0, ...values] : values;
  if (step === 0) throw new SparkError('FAILED_FUNCTION_CALL', 'The step of `range` cannot be 0.');
  if (partitions !== undefined && (partitions < 1 || partitions >= 2 ** 31)) {
    throw new SparkError('FAILED_FUNCTION_CALL', `\`range\` cannot have ${partitions} partitions.`);
  }
  const column = newColumn('id', BIGINT);
  return { kind: 'range', column, start, end, step, partitions: partitions as number | undefined };
}

function rangeArgument(node: ExpressionNode, context: Context): Exact {
  const refuse = (condition: string, wanted: string): unknown => {
    return locate(
      new SparkError(condition, `The arguments of \`range\` must be ${wanted}.`),
      node.position,
    );
  };
  const expression = resolveExpression(node, siteIn(context));
  if (!implicitCast(expression.type, BIGINT)) {
    throw refuse('UNEXPECTED_INPUT_TYPE', `integers, not ${sqlTypeName(expression.type)}`);
  }
  const constant = constantOf(cast(expression, BIGINT), context);
  if (!constant) throw refuse('NON_FOLDABLE_ARGUMENT', 'constants');
  if (constant.value === null) throw refuse('UNEXPECTED_INPUT_TYPE', 'integers, not null');
  return constant.value as Exact;
}
