import type { FunctionDefinition } from '../definition';
import { constraintFunctions } from './constraints';
import { randomValueFunctions } from './random';
import { sessionFunctions } from './session';

export { urlFunctions } from './urls';
export { vectorFunctions } from './vectors';

export const miscFunctions: readonly FunctionDefinition[] = [
  ...constraintFunctions,
  ...sessionFunctions,
  ...randomValueFunctions,
];
