import { binaryOperators } from './operators';
import { signFunctions } from './sign';

export const arithmeticFunctions = [...binaryOperators, ...signFunctions];
