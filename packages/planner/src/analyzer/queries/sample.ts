import { SparkError } from '@firesteel/base';
import { BIGINT, DOUBLE, INT } from '@firesteel/columnar';
import { compare, literal, newColumn, TRUE } from '../../expression/build';
import type { Expression } from '../../expression/nodes';
import { extend, filter } from '../../plan/build';
import type { Plan } from '../../plan/nodes';
import type { SampleNode } from '../../syntax';
import type { Context } from '../context';
import { Builder } from '../expressions/builder';
import { siteIn } from '../expressions/site';
import type { Resolved } from '../resolved';

const MAX_REPEATS = 500;

export function resolveSample(node: SampleNode, input: Resolved, context: Context): Resolved {
  const { fraction, withReplacement, skipped = 0 } = node;
  const most = withReplacement ? MAX_REPEATS : 1;
  if (!(fraction >= 0 && fraction <= most)) {
    const reason = `The fraction to sample must be from 0 to ${most}, not ${fraction}.`;
    throw new SparkError('INVALID_TABLESAMPLE_FRACTION', reason);
  }
  const builder = new Builder(siteIn(context), node);
  // The seed is fixed here, so that each action on a DataFrame sees the same sample.
  const seed = node.seed ?? seedOf(node);
  const draw = builder.call('rand', literal(BIGINT, seed));
  const uniform = newColumn('draw', DOUBLE);
  const drawn = extend(input.plan, [{ column: uniform, expression: draw }]);
  const plan = withReplacement
    ? repeatRows(drawn, uniform, fraction, builder)
    : filter(drawn, [
        ...(skipped > 0 ? [compare('>=', uniform, literal(DOUBLE, skipped))] : []),
        compare('<', uniform, literal(DOUBLE, skipped + fraction)),
      ]);
  return { plan, scope: input.scope, beneath: input.beneath };
}

const seeds = new WeakMap<SampleNode, number>();

function seedOf(node: SampleNode): number {
  if (!seeds.has(node)) seeds.set(node, Math.floor(Math.random() * 2 ** 31));
  return seeds.get(node)!;
}

/** Repeats each row a number of times that has a Poisson distribution. */
function repeatRows(input: Plan, uniform: Expression, mean: number, builder: Builder): Plan {
  const branches = poissonCumulative(mean).map((bound, count) => {
    return [compare('<', uniform, literal(DOUBLE, bound)), literal(INT, count)] as const;
  });
  const count = builder.when(branches, literal(INT, branches.length));
  return {
    kind: 'generate',
    input,
    name: 'explode',
    args: [builder.call('array_repeat', TRUE, count)],
    outer: false,
    columns: [newColumn('copy', TRUE.type)],
  };
}

/** The chance of at most 0, 1, 2, ... repeats, until that of more is negligible. */
function poissonCumulative(mean: number): number[] {
  let chance = Math.exp(-mean);
  const bounds = [chance];
  while (bounds.length <= mean || chance > 1e-12) {
    chance *= mean / bounds.length;
    bounds.push(bounds[bounds.length - 1] + chance);
  }
  return bounds;
}
