/** The end of a pipeline that aggregates. */
import { BATCH_ROWS } from '@firesteel/columnar';
import { bindAggregate, inputsOf, type Column } from '@firesteel/planner';
import { emitExpression } from '../codegen/expressions';
import { anyOf, boxed, isTrue, valueOf } from '../codegen/operand';
import type { Scope } from '../codegen/scope';
import { emitEach, totalWeight } from '../codegen/splitting';
import { emitGroup } from '../groups/grouping';
import { Groups, hintFor, type BoundAggregate, type GroupOptions } from '../groups/groups';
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
  /** The number of rows, or of groups, at which the loop pauses. */
  stop = 0;
  private readonly rows: string;
  private readonly self: string;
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
    this.groups = this.newGroups({});
    this.self = scope.code.constant('aggregation', this);
    this.name = scope.code.hoist('groups', `${this.self}.groups`);
    this.rows = scope.code.counter('rows', `${this.name}.rows`);
  }

  /** The conditions for the loop to go on. Stopping early bounds how much one run can add. */
  get hasRoom(): string[] {
    const until = (count: string): string[] => [
      `${count} < ${this.scope.code.hoist('stop', `${this.self}.stop`)}`,
    ];
    if (this.groups.usesHeap) return until(this.rows);
    const mayAddMany = this.multiplies && this.sink.keys.length > 0;
    return mayAddMany ? until(`${this.name}.table.size`) : [];
  }

  /** Call before each run of the loop. */
  resume(): void {
    const { usesHeap, rows, size } = this.groups;
    this.stop = usesHeap ? rows + ROWS_BETWEEN_WEIGHINGS : size + BATCH_ROWS;
  }

  /** Goes on with no groups, and returns those so far. */
  restart(options: GroupOptions = {}): Groups {
    const { groups } = this;
    this.groups = this.newGroups(options);
    return groups;
  }

  private newGroups(options: GroupOptions): Groups {
    const keyTypes = this.sink.keys.map((key) => key.type);
    return new Groups(keyTypes, this.aggregators, options);
  }

  emitRow(): void {
    const { scope, sink } = this;
    const group = sink.keys.length > 0 ? emitGroup(scope, sink.keys, this.name) : '0';
    if (sink.keys.length > 0 || this.groups.usesHeap) scope.code.line(`${this.rows}++;`);
    const weigh = ({ call, state }: Aggregator): number => 2 + totalWeight(state ?? inputsOf(call));
    emitEach(scope.code, this.aggregators, weigh, (aggregator) => {
      const { index, state } = aggregator;
      const name = scope.code.hoist(hintFor(aggregator), `${this.name}.accumulators[${index}]`);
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
