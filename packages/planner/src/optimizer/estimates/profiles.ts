/** What is known or guessed about the values of a column, traced back to where they come from. */
import { isIntegral, isNumeric, type DataType, type Value } from '@firesteel/columnar';
import { conjuncts } from '../../expression/build';
import type { Expression } from '../../expression/nodes';
import type { Filter, Plan, Range, Scan } from '../../plan/nodes';
import { outputOf } from '../../plan/output';
import { referencesOf } from '../../plan/references';
import { planTree } from '../../plan/traverse';
import { remembered } from '../../tree';
import { definitionsOf, outputIdsOf, positionsOf } from '../columns';
import { estimateRows } from './rows';
import { selectivityOf } from './selectivity';

export interface Profile {
  /** The node that the values come from, and its number of rows. */
  readonly source?: Plan;
  readonly sourceRows: number;
  /** The number of distinct values there. */
  readonly distinct: number;
  /** Whether `distinct` is only an upper bound. */
  readonly isGuess: boolean;
  /** The share of those values that filters on this very column have left. */
  readonly kept: number;
  readonly range?: { readonly min: number; readonly max: number };
  readonly nullShare?: number;
}

const CONSTANT: Profile = { sourceRows: 1, distinct: 1, isGuess: false, kept: 1 };

/** A value as a point on a line, for the types that have one. */
export function magnitudeOf(value: Value | undefined, type: DataType): number | undefined {
  if (typeof value !== 'number' && typeof value !== 'bigint') return undefined;
  const magnitude = Number(value) / (type.kind === 'decimal' ? 10 ** type.scale : 1);
  return Number.isFinite(magnitude) ? magnitude : undefined;
}

/** The profile of an expression over the columns of some plans. */
export function profileOf(expression: Expression, inputs: readonly Plan[]): Profile {
  if (expression.kind === 'column') {
    const input = inputs.find((each) => outputIdsOf(each).has(expression.id));
    return input ? columnProfile(input, expression.id) : CONSTANT;
  }
  if (expression.kind === 'cast' && isNumeric(expression.type)) {
    return profileOf(expression.operand, inputs);
  }
  const read = [...referencesOf(expression).values()].map((column) => profileOf(column, inputs));
  if (read.length === 0) return CONSTANT;
  return { ...widest(read), isGuess: true, range: undefined, nullShare: undefined };
}

function widest(profiles: readonly Profile[]): Profile {
  return profiles.reduce((a, b) => (b.distinct > a.distinct ? b : a));
}

const profilesOf = remembered<Plan, Map<number, Profile>>(() => new Map());

function columnProfile(plan: Plan, id: number): Profile {
  const known = profilesOf(plan);
  if (!known.has(id)) known.set(id, computeProfile(plan, positionsOf(plan).get(id)!));
  return known.get(id)!;
}

function computeProfile(plan: Plan, position: number): Profile {
  const column = outputOf(plan)[position];
  const inputs = planTree.children(plan);
  switch (plan.kind) {
    case 'scan':
      return scanProfile(plan, plan.fields[position]);
    case 'range':
      return rangeProfile(plan);
    case 'filter':
      return narrow(profileOf(column, inputs), column.id, plan);
    case 'expand':
      return widest(plan.projections.map((values) => profileOf(values[position], inputs)));
    case 'shared':
    case 'setOperation':
      return widest(inputs.map((input) => profileOf(outputOf(input)[position], [input])));
    default: {
      const definition = definitionsOf(plan).get(column.id);
      if (definition) return profileOf(definition, inputs);
      const isInherited = inputs.some((input) => outputIdsOf(input).has(column.id));
      return isInherited ? profileOf(column, inputs) : unknownProfile(plan);
    }
  }
}

function unknownProfile(source: Plan): Profile {
  const sourceRows = estimateRows(source);
  return { source, sourceRows, distinct: sourceRows, isGuess: true, kept: 1 };
}

function rangeProfile(plan: Range): Profile {
  const ends = [Number(plan.start), Number(plan.end) - Number(plan.step)];
  const range = { min: Math.min(...ends), max: Math.max(...ends) };
  return { ...unknownProfile(plan), isGuess: false, range, nullShare: 0 };
}

function scanProfile(plan: Scan, field: number): Profile {
  const unknown = unknownProfile(plan);
  const { type } = plan.relation.fields[field];
  const statistics = plan.relation.statistics.columns?.[field] ?? {};
  const [min, max] = [magnitudeOf(statistics.min, type), magnitudeOf(statistics.max, type)];
  const range = min === undefined || max === undefined ? undefined : { min, max };
  const isWhole = isIntegral(type) || type.kind === 'date' || ('scale' in type && type.scale === 0);
  const span = range && isWhole ? range.max - range.min + 1 : undefined;
  const distinct = statistics.distinct ?? (type.kind === 'boolean' ? 2 : span);
  return {
    ...unknown,
    distinct: Math.max(1, Math.min(distinct ?? Infinity, unknown.sourceRows)),
    isGuess: distinct === undefined,
    range,
    nullShare: statistics.nulls === undefined ? undefined : statistics.nulls / unknown.sourceRows,
  };
}

function narrow(profile: Profile, id: number, { condition, input }: Filter): Profile {
  const own = conjuncts(condition).filter((each) => {
    const read = referencesOf(each);
    return read.size === 1 && read.has(id);
  });
  if (own.length === 0) return profile;
  return { ...profile, kept: profile.kept * selectivityOf(own, [input]) };
}
