/** The end of a pipeline that aggregates. */
import { BATCH_ROWS } from '@firesteel/columnar';
import { bindAggregate, inputsOf, type Column } from '@firesteel/planner';
import { emitExpression } from '../codegen/expressions';
import { anyOf, boxed, isTrue, valueOf } from '../codegen/operand';
import type { Scope } from '../codegen/scope';
import { emitEach, totalWeight } from '../codegen/splitting';
import { emitGroup } from './grouping';
import { Groups, type BoundAggregate } from './groups';
import type { AggregateSink } from './spec';

/** States on the heap can be large, so the loop stops this often to have them weighed. */
const ROWS_BETWEEN_WEIGHINGS = 2 ** 13;

interface Aggregator extends BoundAggregate {
  readonly index: number;
  /** In the final phase, the columns to merge. */
  readonly state?: readonly Column[];
}

export class Aggregation {
  /** The loop reads this each time that it starts, so it can be replaced between runs. */
  groups: Groups;
  private readonly aggregators: readonly Aggregator[];
  private readonly name: string;

  constructor(
    private readonly scope: Scope,
    private readonly sink: AggregateSink,
    /** Whether a row of the input can give several rows. */
    private readonly multiplies: boolean,
  ) {
    this.aggregators = sink.aggregates.map(({ call }, index) => {
      const binding = bindAggregate(call, scope.environment);
      return { call, binding, index, state: sink.states?.[index] };
    });
    this.groups = this.newGroups(0);
    this.name = scope.code.hoist('groups', `${scope.code.constant('aggregation', this)}.groups`);
  }

  /** The conditions for the loop to go on. Stopping early bounds how much one run can add. */
  get hasRoom(): string[] {
    const until = (count: string, step: number): string[] => [
      `${count} < ${this.scope.code.hoist('stop', `${count} + ${step}`)}`,
    ];
    if (this.groups.usesHeap) return until(`${this.name}.rows`, ROWS_BETWEEN_WEIGHINGS);
    const mayAddMany = this.multiplies && this.sink.keys.length > 0;
    return mayAddMany ? until(`${this.name}.table.size`, BATCH_ROWS) : [];
  }

  /** Goes on with no groups, and returns those so far. */
  restart(expected = 0): Groups {
    const { groups } = this;
    this.groups = this.newGroups(expected);
    return groups;
  }

  private newGroups(expected: number): Groups {
    const keyTypes = this.sink.keys.map((key) => key.type);
    return new Groups(keyTypes, this.aggregators, expected);
  }

  emitRow(): void {
    const { scope, sink } = this;
    const group = sink.keys.length > 0 ? emitGroup(scope, sink.keys, this.name) : '0';
    if (sink.keys.length > 0 || this.groups.usesHeap) scope.code.line(`${this.name}.rows++;`);
    const weigh = ({ call, state }: Aggregator): number => 2 + totalWeight(state ?? inputsOf(call));
    emitEach(scope.code, this.aggregators, weigh, (aggregator) => {
      const { call, binding, index, state } = aggregator;
      const hint = `${call.name}_${binding.returns.kind}`;
      const name = scope.code.hoist(hint, `${this.name}.accumulators[${index}]`);
      if (state) this.emitMerge(name, group, aggregator);
      else this.emitUpdate(name, group, aggregator);
    });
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

  private emitMerge(name: string, group: string, { call, state }: Aggregator): void {
    const { code } = this.scope;
    const parts = state!.map((column) => boxed(code, this.scope.read(column)));
    code.markPosition(call.position);
    code.line(`${name}.merge(${[group, ...parts].join(', ')});`);
  }
}
