import { defineSetting, internalError, parseBoolean, type Settings } from '@firesteel/base';
import type { Environment } from '@firesteel/functions';
import { refusingOverflow } from '../overflow';
import type { Plan } from '../plan/nodes';
import { remembered } from '../tree';
import { BATCHES, type Batch } from './batches';
import type { Rule } from './rule';
import { validate } from './validate';

export interface OptimizerOptions {
  readonly environment: Environment;
  readonly settings: Settings;
}

const OPTIMIZER_ENABLED = defineSetting({
  key: 'spark.sql.optimizer.enabled',
  description: 'If false, a query gets only the rewrites without which it cannot run.',
  fallback: 'true',
  parse: parseBoolean,
});

const VALIDATE_CHANGES = defineSetting({
  key: 'spark.sql.planChangeValidation',
  description: "Whether to check the plan after each of the optimizer's rules. For tests.",
  fallback: 'false',
  parse: parseBoolean,
});

const MAX_ROUNDS = 100;

/**
 * A plan that gives the same rows and columns at less cost. It holds no lateral join, no subquery
 * but uncorrelated scalar and EXISTS ones, no DISTINCT call, and no set operation but UNION ALL.
 */
export function optimize(plan: Plan, options: OptimizerOptions): Plan {
  const isEnabled = options.settings.get(OPTIMIZER_ENABLED);
  const batches = BATCHES.filter((batch) => batch.required || isEnabled);
  return refusingOverflow(() => runBatches(plan, batches, options));
}

export function runBatches(
  start: Plan,
  batches: readonly Batch[],
  { environment, settings }: OptimizerOptions,
): Plan {
  const validates = settings.get(VALIDATE_CHANGES);
  // A rule that is in several batches skips what it has seen in the earlier ones.
  const rewriteOf = remembered((rule: Rule) => rule.prepare(environment));

  function runRule(plan: Plan, rule: Rule): Plan {
    const next = rewriteOf(rule)(plan);
    if (validates && next !== plan) validate(plan, next, rule.name);
    return next;
  }

  function runBatch(plan: Plan, batch: Batch, round = 1): Plan {
    const next = batch.rules.reduce(runRule, plan);
    if (next === plan || !batch.repeats) return next;
    if (round < MAX_ROUNDS) return runBatch(next, batch, round + 1);
    if (validates) throw internalError(`The optimizer's batch "${batch.name}" never settles.`);
    return next;
  }

  if (validates) validate(start, start, 'analysis');
  return batches.reduce((plan, batch) => runBatch(plan, batch), start);
}
