import { conditionalFunctions } from './conditionals';
import { logicFunctions } from './logic';

export const predicateFunctions = [...logicFunctions, ...conditionalFunctions];
