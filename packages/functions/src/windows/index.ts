import type { FunctionDefinition } from '../definition';
import { neighbourFunctions } from './neighbours';
import { rankingFunctions } from './ranking';

export const windowFunctions: readonly FunctionDefinition[] = [
  ...rankingFunctions,
  ...neighbourFunctions,
];
