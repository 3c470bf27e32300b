/** The names of unaliased columns, which Spark takes from what it rewrites an operator to. */
import type { DataType } from '@firesteel/columnar';
import { isDatetime } from '../coercion/common-type';
import { accepts } from '../coercion/implicit';
import { DAY_COUNT, keepsDate } from '../datetime/arithmetic';
import type { Description } from '../definition';
import { isInterval } from '../intervals/arithmetic';
import { infix } from '../predicates/logic';

interface Operand {
  readonly text: string;
  readonly type: DataType;
}

function nameShift(symbol: string, left: Operand, right: Operand): string | undefined {
  const isReversed = symbol === '+' && (isInterval(left.type) || isDatetime(right.type));
  const [start, amount] = isReversed ? [right, left] : [left, right];
  if (start.type.kind === 'date' && accepts(DAY_COUNT, amount.type)) {
    return `${symbol === '+' ? 'date_add' : 'date_sub'}(${start.text}, ${amount.text})`;
  }
  if (start.type.kind === 'date' && amount.type.kind === 'dayTime' && keepsDate(amount.type)) {
    const days = `extractansiintervaldays(${amount.text})`;
    return `date_add(${start.text}, ${symbol === '+' ? days : `(- ${days})`})`;
  }
  const addsNull = symbol === '+' && isDatetime(start.type) && amount.type.kind === 'void';
  const isMoment = isDatetime(start.type) || start.type.kind === 'string';
  const isShift = addsNull || (isMoment && isInterval(amount.type));
  return isShift ? `${start.text} ${symbol} ${amount.text}` : undefined;
}

function nameScaling(symbol: string, left: Operand, right: Operand): string | undefined {
  const [interval, factor] = isInterval(right.type) ? [right, left] : [left, right];
  if (interval.type.kind !== 'interval') return infix(symbol)([interval.text, factor.text]);
  return `${symbol === '*' ? 'multiply' : 'divide'}_interval(${interval.text}, ${factor.text})`;
}

export function operatorName(symbol: string): Description['display'] {
  return (args, calledAs, _clauses, types) => {
    if (calledAs === 'mod' || calledAs === 'pmod') return `${calledAs}(${args.join(', ')})`;
    const rename = '+-'.includes(symbol) ? nameShift : '*/'.includes(symbol) && nameScaling;
    if (!types || !rename) return infix(symbol)(args);
    const [left, right] = args.map((text, index) => ({ text, type: types[index] }));
    return rename(symbol, left, right) ?? infix(symbol)(args);
  };
}
