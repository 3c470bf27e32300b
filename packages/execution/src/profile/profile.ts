/**
 * Follows the lowering of a query, to tell afterwards which node of its plan gave how many rows and
 * took how long. It adds no RDD and splits no loop, so what it measures is what runs without it.
 */
import type { Batch } from '@firesteel/columnar';
import type { Plan } from '@firesteel/planner';
import { attachMeter, type Meter, type QueryFigures, type RDD } from '@firesteel/rdd';
import { withStep, type Flow } from '../lowering/flow';
import { batchCodec } from '../operators/batches';
import type { Sink, Step } from '../pipeline/spec';
import { Account, Operator } from './operator';
import { outlineOf } from './outline';

function noteOn(last: Step | undefined): string | undefined {
  if (last?.kind === 'keyFilter') return 'filtered by join keys';
  if (last?.kind === 'probe') return last.wholeSide ? 'shuffled' : 'broadcast';
  return undefined;
}

export class Profile {
  private operators: Operator[] = [];
  /** The operator that is being lowered. New RDDs do its work. */
  private current?: Operator;
  private readonly meters = new WeakMap<object, Meter>();
  /** For each shared table, the id of the RDD that built it. */
  private readonly builders = new WeakMap<object, number>();
  private readonly broadcasts: { from: number; to: number }[] = [];
  private readonly codec = batchCodec();

  /** Lowers a node, and has its rows counted. The first node is the plan's root. */
  async follow(plan: Plan, lower: () => Promise<Flow>): Promise<Flow> {
    if (this.operators.length === 0) {
      this.operators = outlineOf(plan).map((line, id) => new Operator(id, line));
    }
    const [reader, operator] = [this.current, this.operatorOf(plan)];
    // A node that the lowering made up counts as a part of its reader.
    if (!operator) return lower();
    operator.timesLowered++;
    this.current = operator;
    const flow = await lower();
    this.current = reader;
    operator.note = noteOn(flow.steps.at(-1));
    if (flow.steps.length > 0) return withStep(flow, { kind: 'count', operator: operator.id });
    operator.givesRowsOf(this.meters.get(flow.source.rdd)!);
    return flow;
  }

  /** Notes a new RDD of batches. */
  addBatches(rdd: RDD<Batch>): void {
    this.charge(this.meterOf(rdd), this.current?.own);
  }

  /** Notes a new RDD whose records are not rows, so that only its time counts. */
  addWork(rdd: RDD<unknown>): void {
    this.charge(attachMeter(rdd, this), this.current?.own);
  }

  /** Notes a cache of an RDD's rows. */
  addCopy(copy: RDD<unknown>, original: RDD<unknown>): void {
    this.meters.set(copy, this.meters.get(original)!);
  }

  /** Notes the RDD that has built a shared table. */
  addTable(bytes: object, builder: RDD<unknown>): void {
    this.builders.set(bytes, builder.id());
  }

  /** Notes the RDD that runs a flow's loop. */
  addLoop(rdd: RDD<Batch>, { steps, tables }: Flow, sink: Sink): void {
    const meter = this.meterOf(rdd);
    for (const step of steps) {
      if (step.kind === 'count') this.operators[step.operator].isCountedIn(meter);
    }
    for (const { bytes } of tables) {
      this.broadcasts.push({ from: this.builders.get(bytes)!, to: rdd.id() });
    }
    const members = this.workersIn(steps);
    if (sink.kind === 'aggregate') members.push(this.current!);
    if (members.length < 2)
      return this.charge(meter, (members[0] ?? this.current ?? this.operators[0]).own);
    const loop = members.find((member) => member.loop)?.loop ?? new Account();
    for (const member of members) member.loop ??= loop;
    this.charge(meter, loop);
  }

  figures(): QueryFigures {
    const loops = [...new Set(this.operators.flatMap(({ loop }) => loop ?? []))];
    return {
      operators: this.operators.map((operator) => operator.figures(loops)),
      loops: loops.map((loop) => loop.cost()),
      broadcasts: this.broadcasts,
    };
  }

  /** One node may stand in several places of a plan. */
  private operatorOf(plan: Plan): Operator | undefined {
    const places = this.operators.filter(({ line }) => line.plan === plan);
    const inputs = places.filter(({ line }) => line.reader === this.current?.id);
    return (inputs.length > 0 ? inputs : places).sort((a, b) => a.timesLowered - b.timesLowered)[0];
  }

  /** The operators with steps of their own in a loop. A key filter is a join's, from further up. */
  private workersIn(steps: readonly Step[]): Operator[] {
    const own = steps.filter(({ kind }) => kind !== 'keyFilter');
    return own.flatMap((step, i) =>
      step.kind === 'count' && i > 0 && own[i - 1].kind !== 'count'
        ? this.operators[step.operator]
        : [],
    );
  }

  private meterOf(rdd: RDD<Batch>): Meter {
    const meter = attachMeter(rdd, this, this.codec);
    this.meters.set(rdd, meter);
    return meter;
  }

  private charge(meter: Meter, account: Account | undefined): void {
    account?.meters.push(meter);
  }
}
