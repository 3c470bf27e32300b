import lodash from 'lodash';
import stringWidth from 'string-width';

export function label(text) {
  return `${lodash.camelCase(text)}:${stringWidth(text)}`;
}
