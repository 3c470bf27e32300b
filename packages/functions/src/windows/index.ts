import type { FunctionDefinition } from '../definition';
import { neighbourFunctions } from './neighbours';
import { rankingFunctions } from './ranking';
import { timeWindowFunctions } from './time-windows';

export const windowFunctions: readonly FunctionDefinition[] = [
  ...rankingFunctions,
  ...neighbourFunctions,
  ...timeWindowFunctions,
];
