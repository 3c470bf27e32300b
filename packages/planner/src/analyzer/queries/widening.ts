/** Makes a plan give more columns, such as dropped ones that a sort or a filter names. */
import { SparkError } from '@firesteel/base';
import type { Column } from '../../expression/nodes';
import { passThrough } from '../../plan/build';
import type { AggregateItem, Assignment, Plan } from '../../plan/nodes';
import { idsOf, outputOf } from '../../plan/output';
import { referencesOf } from '../../plan/references';

const originals = new WeakMap<Plan, Plan>();

/** Notes that a plan reads the cached rows of another, which is the one to widen if need be. */
export function standsFor(cached: Plan, original: Plan): void {
  originals.set(cached, original);
}

/** `aggregates` are what the nearest aggregation computes for those columns that it lacks. */
export function widen(
  plan: Plan,
  columns: readonly Column[],
  aggregates: readonly AggregateItem[],
): Plan {
  if (columns.length === 0) return plan;
  const present = idsOf(outputOf(plan));
  const missing = columns.filter(({ id }) => !present.has(id));
  if (missing.length === 0) return plan;
  const original = originals.get(plan);
  if (original) return widen(original, columns, aggregates);

  switch (plan.kind) {
    case 'project': {
      const items = [...plan.items, ...missing.map(passThrough)];
      return { ...plan, input: widen(plan.input, missing, aggregates), items };
    }
    case 'extend':
    case 'filter':
    case 'generate':
    case 'window':
    case 'sort':
    case 'limit':
    case 'repartition':
    case 'hint':
      return { ...plan, input: widen(plan.input, missing, aggregates) };
    default: {
      const wanted = idsOf(missing);
      const added = aggregates.filter(({ column }) => wanted.has(column.id));
      if (plan.kind === 'aggregate' && added.length === missing.length) {
        return { ...plan, aggregates: [...plan.aggregates, ...added] };
      }
      const { name, position } = missing[0];
      const reason = `The column \`${name}\` is no longer there at this step.`;
      throw new SparkError('UNRESOLVED_COLUMN.WITHOUT_SUGGESTION', reason, { position });
    }
  }
}

/**
 * Adds columns to a projection, if they read only what it passes through. That keeps a chain of
 * `withColumn` one step deep.
 */
export function mergeInto(plan: Plan, added: readonly Assignment[]): Plan | undefined {
  if (plan.kind !== 'project' || originals.has(plan)) return undefined;
  const passes = (id: number): boolean => {
    return plan.items.some(
      (it) => it.column.id === id && it.expression.kind === 'column' && it.expression.id === id,
    );
  };
  const read = referencesOf(added.map((item) => item.expression));
  return [...read.keys()].every(passes) ? { ...plan, items: [...plan.items, ...added] } : undefined;
}
