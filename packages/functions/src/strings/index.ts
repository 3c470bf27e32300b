import type { FunctionDefinition } from '../definition';
import { cuttingFunctions } from './cutting';
import { editingFunctions } from './editing';
import { encodingFunctions } from './encodings';
import { joiningFunctions } from './joining';
import { matchingFunctions } from './matching';
import { paddingFunctions } from './padding';
import { printf } from './printf';
import { searchingFunctions } from './searching';
import { similarityFunctions } from './similarity';

export const stringFunctions: readonly FunctionDefinition[] = [
  ...cuttingFunctions,
  ...joiningFunctions,
  ...paddingFunctions,
  ...editingFunctions,
  ...matchingFunctions,
  ...searchingFunctions,
  ...similarityFunctions,
  ...encodingFunctions,
  printf,
];
