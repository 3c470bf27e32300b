import type { Settings } from '@firesteel/base';
import type { Environment } from '@firesteel/functions';
import type { Plan } from '../plan/nodes';

export interface OptimizerOptions {
  readonly environment: Environment;
  readonly settings: Settings;
}

export function optimize(plan: Plan, _options: OptimizerOptions): Plan {
  return plan;
}
