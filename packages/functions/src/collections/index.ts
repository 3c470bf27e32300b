import type { FunctionDefinition } from '../definition';
import { accessFunctions } from './access';
import { arrayLambdaFunctions } from './array-lambdas';
import { arrayFunctions } from './arrays';
import { mapLambdaFunctions } from './map-lambdas';
import { mapFunctions } from './maps';
import { memberFunctions } from './members';
import { sequence } from './sequence';
import { setFunctions } from './sets';
import { structFunctions } from './structs';

export { generatorFunctions } from './generators';

export const collectionFunctions: readonly FunctionDefinition[] = [
  ...accessFunctions,
  ...arrayFunctions,
  ...memberFunctions,
  ...setFunctions,
  ...mapFunctions,
  ...structFunctions,
  sequence,
];

export const lambdaFunctions: readonly FunctionDefinition[] = [
  ...arrayLambdaFunctions,
  ...mapLambdaFunctions,
];
