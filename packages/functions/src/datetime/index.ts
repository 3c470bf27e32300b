import { fieldFunctions } from './fields';

export const datetimeFunctions = [...fieldFunctions];
