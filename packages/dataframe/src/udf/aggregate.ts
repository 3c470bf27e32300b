/** The definitions of users' aggregate functions. */
import { deserializeRecords, portable, serializeRecords } from '@firesteel/closure';
import { BINARY, type Value } from '@firesteel/columnar';
import type {
  Accumulator,
  AggregateDefinition,
  ScalarDefinition,
  UserCallParts,
} from '@firesteel/functions';
import type { ValueWriter } from '../values/incoming';
import { badResult, failedCall } from './failures';
import { bindUserCall } from './scalar';
import { describe, type UserSpec } from './spec';
import type { Aggregator } from './typing';
import { argumentReaders, refusePromise, resultWriter } from './values';

type AnyAggregator = Aggregator<unknown, unknown[], unknown>;

const CANNOT_WAIT = 'An aggregate function cannot wait: compute its arguments with an async udf.';

function finish(aggregator: AnyAggregator, state: unknown): unknown {
  return aggregator.finish ? aggregator.finish(state) : state;
}

/** A group's state is the user's own value. It is saved as a record, so it may be any that travels. */
class UserAccumulator implements Accumulator {
  /** `undefined` for a group that has no row yet. */
  private readonly states: unknown[] = [];
  private readonly write: ValueWriter;

  constructor(
    private readonly spec: UserSpec,
    private readonly aggregator: AnyAggregator,
    private readonly readers: UserCallParts['readers'],
  ) {
    this.write = resultWriter(spec, CANNOT_WAIT);
  }

  resize(groups: number): void {
    while (this.states.length < groups) this.states.push(undefined);
  }

  update(group: number, ...args: unknown[]): void {
    for (let i = 0; i < args.length; i++) {
      const read = this.readers[i];
      if (read && args[i] !== null) args[i] = read(args[i] as never);
    }
    try {
      this.keep(group, 'reduce', this.aggregator.reduce(this.stateOf(group), ...args));
    } catch (error) {
      throw failedCall(this.spec, error, args);
    }
  }

  save(group: number): Value {
    return this.states[group] === undefined ? null : serializeRecords([this.states[group]]);
  }

  merge(group: number, saved: Uint8Array | null): void {
    if (saved === null) return;
    const [state, later] = [this.states[group], deserializeRecords(saved)[0]];
    try {
      this.keep(group, 'merge', state === undefined ? later : this.aggregator.merge(state, later));
    } catch (error) {
      throw failedCall(this.spec, error);
    }
  }

  result(group: number): Value {
    try {
      return this.write(finish(this.aggregator, this.stateOf(group)));
    } catch (error) {
      throw failedCall(this.spec, error);
    }
  }

  private stateOf(group: number): unknown {
    return this.states[group] === undefined ? this.aggregator.zero() : this.states[group];
  }

  private keep(group: number, method: string, state: unknown): void {
    if (state === undefined) {
      const problem = `got undefined from its \`${method}\`, which must return the state even if it changes it in place.`;
      throw badResult(this.spec, 'FAILED_EXECUTE_UDF', problem);
    }
    if (state instanceof Promise) refusePromise(this.spec, state, CANNOT_WAIT);
    this.states[group] = state;
  }
}

const resultOfNoRows = portable(
  'dataframe.udafOfNoRows',
  (spec: UserSpec, code: object): ScalarDefinition => ({
    kind: 'scalar',
    ...describe({ ...spec, id: `${spec.id}:empty` }, (other) => resultOfNoRows(other, code)),
    bind: (args) =>
      bindUserCall(spec, args, spec.returns, {
        call: () => finish(code as AnyAggregator, (code as AnyAggregator).zero()),
        write: resultWriter(spec, CANNOT_WAIT),
      }),
  }),
);

/** `code` is a snapshot on the driver, where it is never called, and the aggregator in a task. */
export const aggregateDefinition = portable(
  'dataframe.udaf',
  (spec: UserSpec, code: object): AggregateDefinition => ({
    kind: 'aggregate',
    ...describe(spec, (other) => aggregateDefinition(other, code), {
      overNoRows: resultOfNoRows(spec, code),
    }),
    // It may be, and this also keeps it above the joins that drop some of its rows.
    orderSensitive: true,
    bind: (args) => ({
      inputs: args.map(({ type }) => type),
      returns: spec.returns,
      state: [BINARY],
      takesNulls: true,
      create: () => new UserAccumulator(spec, code as AnyAggregator, argumentReaders(spec, args)),
    }),
  }),
);
