import type { FunctionDefinition } from '../definition';
import { aesFunctions } from './aes';
import { digestFunctions } from './digests';

export const hashFunctions: readonly FunctionDefinition[] = [...digestFunctions, ...aesFunctions];
