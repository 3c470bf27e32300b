import type { FunctionDefinition } from '../definition';
import { randomValueFunctions } from './random';
import { sessionFunctions } from './session';

export { urlFunctions } from './urls';
export { vectorFunctions } from './vectors';

export const miscFunctions: readonly FunctionDefinition[] = [
  ...sessionFunctions,
  ...randomValueFunctions,
];
