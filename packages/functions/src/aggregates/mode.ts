import { SparkError } from '@firesteel/base';
import {
  BIGINT,
  comparatorFor,
  identityKey,
  type Comparator,
  type Value,
} from '@firesteel/columnar';
import { sqlTypeName } from '../binding/errors';
import { expectNotNull } from '../binding/parameters';
import type { FunctionDefinition } from '../definition';
import { PerGroup, rowsType, type GroupState } from './accumulators/per-group';
import { aggregate, over, type AggregateContext } from './declare';
import { soleKey, withinGroupText } from './percentiles';

type Tally = [value: Value, count: number];

class Frequencies implements GroupState {
  private readonly tallies = new Map<unknown, Tally>();

  /** Of values that are equally frequent, the first by `compare` wins. */
  constructor(private readonly compare: Comparator) {}

  update(value: Value): void {
    // -0.0 counts as 0.0.
    this.add(value === 0 ? 0 : value, 1);
  }

  private add(value: Value, count: number): void {
    const key = identityKey(value);
    const tally = this.tallies.get(key);
    if (tally) tally[1] += count;
    else this.tallies.set(key, [value, count]);
  }

  save(): Value {
    return Array.from(this.tallies.values(), (tally) => [...tally]);
  }

  merge(tallies: Tally[]): void {
    for (const [value, count] of tallies) this.add(value, count);
  }

  result(): Value {
    let best: Tally = [null, 0];
    for (const tally of this.tallies.values()) {
      if ((best[1] - tally[1] || this.compare(tally[0], best[0])) < 0) best = tally;
    }
    return best[0];
  }
}

/** Checks the form of the call: a value and perhaps a flag, or else only WITHIN GROUP. */
function prefersGreatest({ name, inputs, constants, clauses }: AggregateContext): boolean {
  if (constants.length === 0) return soleKey(name, clauses).descending;
  if (clauses.withinGroup) {
    throw new SparkError(
      'INVALID_WITHIN_GROUP_EXPRESSION.WRONG_NUM_ORDERINGS',
      '`mode` takes its values from an argument or from WITHIN GROUP, not from both.',
    );
  }
  if (typeof expectNotNull(name, 'deterministic', inputs[1] ? constants[1] : true) !== 'boolean') {
    const reason = `Argument 2 of \`mode\` must be BOOLEAN, not ${sqlTypeName(inputs[1])}.`;
    throw new SparkError('UNEXPECTED_INPUT_TYPE', reason);
  }
  return false;
}

export const mode: FunctionDefinition = aggregate({
  name: 'mode',
  parameters: [
    { name: 'col', type: 'any', optional: true },
    { name: 'deterministic', type: 'any', optional: true, constant: true },
  ],
  description:
    'The most frequent value. A tie goes to the least, or with `mode() WITHIN GROUP (ORDER BY ' +
    'col DESC)` to the greatest.',
  examples: [{ sql: over('mode(x)', "'tea', 'milk', 'tea'"), result: 'tea' }],
  clauses: ['withinGroup'],
  // Spark's names show the opposite direction to the one that was asked for.
  display([value, deterministic], _, clauses) {
    const key = clauses?.withinGroup?.[0];
    if (key) return `mode() ${withinGroupText(key.text, !key.descending)}`;
    return deterministic === 'true' ? `mode() ${withinGroupText(value, true)}` : `mode(${value})`;
  },
  bind(context) {
    const sign = prefersGreatest(context) ? -1 : 1;
    const [type] = context.inputs;
    const compare = comparatorFor(type);
    return {
      returns: type,
      state: [rowsType([type, BIGINT])],
      refusesDistinct: true,
      create: () => new PerGroup(() => new Frequencies((a, b) => sign * compare(a, b))),
    };
  },
});
