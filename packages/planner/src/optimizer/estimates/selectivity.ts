/** The share of rows that pass a condition, if values are spread evenly and columns independent. */
import type { Comparison, Expression } from '../../expression/nodes';
import type { Plan } from '../../plan/nodes';
import { referencesOf } from '../../plan/references';
import { outputIdsOf } from '../columns';
import { impliedFor } from '../implications';
import { magnitudeOf, profileOf } from './profiles';

/** Guesses, for want of statistics. */
const EQUAL = 0.1;
const ORDERED = 0.3;
const MISSING = 0.05;
const FUNCTION = 0.15;
const FLAG = 0.5;

export function selectivityOf(conditions: readonly Expression[], inputs: readonly Plan[]): number {
  let share = 1;
  // Bounds on one column are not independent: together they leave an interval.
  const intervals = new Map<number, { from: number; to: number; step: number }>();
  for (const condition of conditions) {
    const bound = condition.kind === 'compare' ? boundOf(condition, inputs) : undefined;
    if (!bound) {
      share *= shareOf(condition, inputs);
      continue;
    }
    const { from, to } = intervals.get(bound.id) ?? bound;
    const both = { from: Math.max(from, bound.from), to: Math.min(to, bound.to) };
    intervals.set(bound.id, { ...bound, ...both });
  }
  for (const { from, to, step } of intervals.values()) share *= Math.max(to - from, step);
  return share;
}

/** For a condition of a join, whose inputs are already filtered by what an OR implies for each. */
export function residualSelectivityOf(condition: Expression, inputs: readonly Plan[]): number {
  const share = selectivityOf([condition], inputs);
  if (condition.kind !== 'or' || inputs.length < 2) return share;
  const implied = inputs.map((input) => impliedFor(outputIdsOf(input), condition));
  return Math.min(1, share / selectivityOf(implied, inputs));
}

/** A part of a column's range, which runs from 0 to 1 here. `step` is the width of one value. */
interface Bound {
  readonly id: number;
  readonly from: number;
  readonly to: number;
  readonly step: number;
}

function boundOf(
  { operator, left, right }: Comparison,
  inputs: readonly Plan[],
): Bound | undefined {
  const isLower = operator === '>' || operator === '>=';
  if (right.kind !== 'literal' || !(isLower || operator === '<' || operator === '<=')) {
    return undefined;
  }
  const { range, distinct } = profileOf(left, inputs);
  const value = magnitudeOf(right.value, right.type);
  if (!range || value === undefined || range.min === range.max) return undefined;
  const step = 1 / distinct;
  const start = ((value - range.min) / (range.max - range.min)) * (1 - step);
  const isPastValue = operator === '>' || operator === '<=';
  const point = Math.min(1, Math.max(0, isPastValue ? start + step : start));
  const [id] = referencesOf(left).keys();
  return isLower ? { id, from: point, to: 1, step } : { id, from: 0, to: point, step };
}

function shareOf(node: Expression, inputs: readonly Plan[]): number {
  switch (node.kind) {
    case 'literal':
      return node.value === true ? 1 : 0;
    case 'and':
      return selectivityOf(node.operands, inputs);
    case 'or':
      return (
        1 - node.operands.reduce((none, each) => none * (1 - selectivityOf([each], inputs)), 1)
      );
    case 'not':
      return Math.max(MISSING, 1 - selectivityOf([node.operand], inputs));
    case 'isNull':
      return profileOf(node.operand, inputs).nullShare ?? MISSING;
    case 'in':
      return listShare(node.operand, node.list.length, inputs);
    case 'compare':
      return comparisonShare(node, inputs);
    case 'call':
      return FUNCTION;
    default:
      return FLAG;
  }
}

function comparisonShare({ operator, left, right }: Comparison, inputs: readonly Plan[]): number {
  if (operator.includes('<') !== operator.includes('>')) return ORDERED;
  const equal = Math.min(listShare(left, 1, inputs), listShare(right, 1, inputs));
  return operator === '<>' ? Math.max(FLAG, 1 - equal) : equal;
}

/** The share of rows in which an expression has one of so many values. */
function listShare(operand: Expression, count: number, inputs: readonly Plan[]): number {
  const { distinct, isGuess } = profileOf(operand, inputs);
  const counted = Math.min(1, count / distinct);
  // A longer list suggests a column with more values, so the guess grows ever more slowly.
  return isGuess ? Math.max(counted, Math.min(FLAG, EQUAL * Math.sqrt(count))) : counted;
}
