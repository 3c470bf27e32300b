/** The end of a pipeline that aggregates. */
import { locate } from '@firesteel/base';
import {
  builderFor,
  type Batch,
  type DataType,
  type Value,
  type Vector,
} from '@firesteel/columnar';
import type { Accumulator, AggregateBinding } from '@firesteel/functions';
import { bindAggregate, inputsOf, type AggregateCall, type Column } from '@firesteel/planner';
import { emitExpression } from '../codegen/expressions';
import { anyOf, boxed, isTrue, valueOf } from '../codegen/operand';
import type { Scope } from '../codegen/scope';
import { emitEach, totalWeight } from '../codegen/splitting';
import { GroupTable } from './group-table';
import { emitGroup, keyStore, type KeyStore } from './grouping';
import type { AggregateSink } from './spec';

/** A partial aggregation starts afresh past this many groups, which keeps its table in the cache. */
const MAX_PARTIAL_GROUPS = 2 ** 16;

interface Aggregator {
  readonly call: AggregateCall;
  readonly binding: AggregateBinding;
  readonly accumulator: Accumulator;
  /** In the final phase, the columns to merge. */
  readonly state?: readonly Column[];
}

export class Aggregation {
  private readonly aggregators: readonly Aggregator[];
  private readonly stores: readonly KeyStore[];
  private readonly table: GroupTable;

  constructor(
    private readonly scope: Scope,
    private readonly sink: AggregateSink,
  ) {
    this.aggregators = sink.aggregates.map(({ call }, i) => {
      const binding = bindAggregate(call, scope.environment);
      return { call, binding, accumulator: binding.create(), state: sink.states?.[i] };
    });
    this.stores = sink.keys.map((key) => keyStore(scope.code, key.type));
    this.table = new GroupTable(this.aggregators.map(({ accumulator }) => accumulator));
  }

  get isFull(): boolean {
    return this.sink.phase === 'partial' && this.table.size > MAX_PARTIAL_GROUPS;
  }

  emitRow(): void {
    const { scope, sink, stores, table } = this;
    const group = sink.keys.length > 0 ? emitGroup(scope, { keys: sink.keys, stores, table }) : '0';
    const weigh = ({ call, state }: Aggregator): number => 2 + totalWeight(state ?? inputsOf(call));
    emitEach(scope.code, this.aggregators, weigh, (aggregator) => {
      const { call, binding, accumulator, state } = aggregator;
      const name = scope.code.constant(`${call.name}_${binding.returns.kind}`, accumulator);
      if (state) this.emitMerge(name, group, state, call);
      else this.emitUpdate(name, group, aggregator);
    });
  }

  finish(): Batch {
    const length = this.sink.keys.length > 0 ? this.table.size : 1;
    const results = this.aggregators.flatMap(({ call, binding, accumulator }) => {
      try {
        if (this.sink.phase !== 'partial') {
          return [collect(binding.returns, length, (group) => accumulator.result(group))];
        }
        return binding.state.map((type, part) =>
          collect(type, length, (group) => accumulator.save(group, part)),
        );
      } catch (error) {
        throw locate(error, call.position);
      }
    });
    return { length, columns: [...this.stores.map((store) => store.finish()), ...results] };
  }

  private emitUpdate(name: string, group: string, { call, binding }: Aggregator): void {
    const { scope } = this;
    const { code } = scope;
    const update = (): void => {
      const args = inputsOf(call).map((input) => emitExpression(scope, input));
      const pass = binding.takesNulls ? boxed : valueOf;
      const sources = [group, ...args.map((arg) => pass(code, arg, binding.takesUtf8))];
      const guard = binding.takesNulls ? '' : `if (!${anyOf(args.map((arg) => arg.isNull))}) `;
      code.markPosition(call.position);
      code.line(`${guard}${name}.update(${sources.join(', ')});`);
    };
    if (call.filter) code.block(`if (${isTrue(emitExpression(scope, call.filter))})`, update);
    else update();
  }

  private emitMerge(
    name: string,
    group: string,
    state: readonly Column[],
    call: AggregateCall,
  ): void {
    const { code } = this.scope;
    const parts = state.map((column) => boxed(code, this.scope.read(column)));
    code.markPosition(call.position);
    code.line(`${name}.merge(${[group, ...parts].join(', ')});`);
  }
}

function collect(type: DataType, groups: number, valueFor: (group: number) => Value): Vector {
  const builder = builderFor(type, groups);
  for (let group = 0; group < groups; group++) builder.appendValue(valueFor(group));
  return builder.finish();
}
