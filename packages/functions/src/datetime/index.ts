import { intervalFunctions } from '../intervals/construction';
import { constructionFunctions } from './construction';
import { dateFunctions } from './dates';
import { convertTimezone, epochFunctions } from './epoch';
import { fieldFunctions } from './fields';
import { formattingFunctions } from './formatting';
import { truncationFunctions } from './truncation';
import { unitFunctions } from './units';

export const datetimeFunctions = [
  ...constructionFunctions,
  ...dateFunctions,
  ...epochFunctions,
  ...fieldFunctions,
  ...formattingFunctions,
  ...intervalFunctions,
  ...truncationFunctions,
  ...unitFunctions,
  convertTimezone,
];
