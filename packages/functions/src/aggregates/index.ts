import type { FunctionDefinition } from '../definition';
import { approximateFunctions } from './approximate';
import { collectFunctions } from './collect';
import { logicFunctions } from './logic';
import { mode } from './mode';
import { percentileFunctions } from './percentiles';
import { pickFunctions } from './picks';
import { statisticsFunctions } from './statistics';
import { sumFunctions } from './sums';

export const aggregateFunctions: readonly FunctionDefinition[] = [
  ...sumFunctions,
  ...pickFunctions,
  ...logicFunctions,
  ...statisticsFunctions,
  ...collectFunctions,
  ...percentileFunctions,
  ...approximateFunctions,
  mode,
];
