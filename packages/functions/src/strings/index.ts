import type { FunctionDefinition } from '../definition';
import { cuttingFunctions } from './cutting';
import { joiningFunctions } from './joining';
import { matchingFunctions } from './matching';

export const stringFunctions: readonly FunctionDefinition[] = [
  ...cuttingFunctions,
  ...joiningFunctions,
  ...matchingFunctions,
];
