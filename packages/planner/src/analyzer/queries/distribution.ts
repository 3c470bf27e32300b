/** How rows are spread over partitions: `repartition`, DISTRIBUTE BY and hints. */
import { SparkError } from '@firesteel/base';
import { INT, isIntegral } from '@firesteel/columnar';
import { expectOrderable, unexpectedType } from '@firesteel/functions';
import { literal } from '../../expression/build';
import type { SortKey } from '../../expression/nodes';
import type { Hint } from '../../plan/nodes';
import type { ExpressionNode, HintNode, RepartitionNode } from '../../syntax';
import type { Context } from '../context';
import { Builder } from '../expressions/builder';
import { siteIn } from '../expressions/site';
import type { Resolved } from '../resolved';
import { resolveKeysAbove } from './filter-and-sort';
import { resolveQuery } from './resolve';

const JOIN_HINTS = new Map<string, Hint['strategy']>([
  ['broadcast', 'broadcast'],
  ['broadcastjoin', 'broadcast'],
  ['mapjoin', 'broadcast'],
  ['merge', 'shuffle'],
  ['mergejoin', 'shuffle'],
  ['shuffle_merge', 'shuffle'],
  ['shuffle_hash', 'shuffle'],
]);

const PARTITION_HINTS = new Map<string, RepartitionNode['method']>([
  ['coalesce', 'coalesce'],
  ['repartition', 'hash'],
  ['rebalance', 'hash'],
  ['repartition_by_range', 'range'],
]);

export function resolveRepartition(
  node: Pick<RepartitionNode, 'method' | 'count' | 'keys'>,
  input: Resolved,
  context: Context,
): Resolved {
  const { count } = node;
  if (count !== undefined && count < 1) {
    const reason = `The number of partitions must be at least 1, not ${count}.`;
    throw new SparkError('INVALID_PARAMETER_VALUE.PARTITION_COUNT', reason);
  }
  const { plan, keys } = resolveKeysAbove(node.keys, input, context, 'DISTRIBUTE BY');
  if (node.method === 'range')
    for (const key of keys) expectOrderable('range', key.expression.type);
  if (node.method === 'id') keys[0] = partitionIdKey(keys[0], count!, context);
  const method = node.method === 'hash' && keys.length === 0 ? 'even' : node.method;
  return { ...input, plan: { kind: 'repartition', input: plan, method, count, keys } };
}

/** A null goes to partition 0, and any other id wraps around. */
function partitionIdKey(key: SortKey, count: number, context: Context): SortKey {
  const builder = new Builder(siteIn(context), {});
  const { type } = key.expression;
  if (type.kind !== 'int') throw unexpectedType('repartitionById', 0, 'INT', type);
  const id = builder.coalesce(key.expression, literal(INT, 0));
  return { ...key, expression: builder.call('pmod', id, literal(INT, count)) };
}

/** A hint never changes a result, so as in Spark, one that is not known is passed over. */
export function resolveHint(node: HintNode, context: Context): Resolved {
  const strategy = JOIN_HINTS.get(node.name.toLowerCase());
  if (strategy && node.args.length > 0) {
    const hints = new Map(context.hints);
    for (const argument of node.args) hints.set(relationName(argument, node), strategy);
    return resolveQuery(node.input, { ...context, hints });
  }
  const input = resolveQuery(node.input, context);
  if (strategy) return { ...input, plan: { kind: 'hint', input: input.plan, strategy } };
  const method = PARTITION_HINTS.get(node.name.toLowerCase());
  return method ? resolveRepartition(repartitioning(node, method), input, context) : input;
}

function relationName(argument: ExpressionNode, hint: HintNode): string {
  const name = namePartsOf(argument)?.at(-1);
  if (name === undefined) throw invalidHint(hint, 'the names of tables');
  return name.toLowerCase();
}

function namePartsOf(argument: ExpressionNode): readonly string[] | undefined {
  if (argument.kind === 'name') return argument.parts;
  const isText = argument.kind === 'literal' && typeof argument.value === 'string';
  return isText ? [argument.value as string] : undefined;
}

function repartitioning(
  hint: HintNode,
  method: RepartitionNode['method'],
): Pick<RepartitionNode, 'method' | 'count' | 'keys'> {
  const first = hint.args.at(0);
  const count =
    first?.kind === 'literal' && isIntegral(first.type) ? Number(first.value) : undefined;
  const keys = hint.args.slice(count === undefined ? 0 : 1).map((argument) => {
    const parts = namePartsOf(argument);
    if (!parts && argument.kind !== 'frameColumn') throw invalidHint(hint, 'a count, then columns');
    const expression: ExpressionNode = parts
      ? { kind: 'name', parts, position: argument.position }
      : argument;
    return { expression, descending: false, nullsFirst: true };
  });
  if (method === 'coalesce' && (count === undefined || keys.length > 0)) {
    throw invalidHint(hint, 'one count');
  }
  if (method === 'range' && keys.length === 0) throw invalidHint(hint, 'at least one column');
  return { method, count, keys };
}

function invalidHint({ name }: HintNode, wanted: string): SparkError {
  return new SparkError(
    'INVALID_HINT_PARAMETER',
    `The hint ${name.toUpperCase()} takes ${wanted}.`,
  );
}
