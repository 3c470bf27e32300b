import { defineSetting, internalError, parseBoolean, type Settings } from '@firesteel/base';
import type { Environment } from '@firesteel/functions';
import type { Plan } from '../plan/nodes';
import { BATCHES, type Batch } from './batches';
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
  const { settings } = options;
  if (settings.get(VALIDATE_CHANGES)) validate(plan, plan, 'analysis');
  return BATCHES.filter((batch) => batch.required || settings.get(OPTIMIZER_ENABLED)).reduce(
    (current, batch) => runBatch(batch, current, options),
    plan,
  );
}

function runBatch(batch: Batch, start: Plan, { environment, settings }: OptimizerOptions): Plan {
  const validates = settings.get(VALIDATE_CHANGES);
  const rewrites = batch.rules.map((rule) => rule.prepare(environment));
  let plan = start;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const before = plan;
    rewrites.forEach((rewrite, i) => {
      const next = rewrite(plan);
      if (validates && next !== plan) validate(plan, next, batch.rules[i].name);
      plan = next;
    });
    if (plan === before || !batch.repeats) return plan;
  }
  if (validates) throw internalError(`The optimizer's batch "${batch.name}" never settles.`);
  return plan;
}
