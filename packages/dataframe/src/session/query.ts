import type { Batch, Field } from '@firesteel/columnar';
import { SparkError } from '@firesteel/base';
import type { CommandNode, FrameNode, QueryNode } from '@firesteel/planner';
import { runCommand } from '../commands';
import type { Result, SessionState } from './state';

type Writable<T> = { -readonly [K in keyof T]: T[K] };

/** The inside of a DataFrame: a plan whose names mean what they did when it was made. */
export class Query {
  private constructor(
    readonly session: SessionState,
    readonly node: FrameNode,
    /** The commands whose results this reads. If one fails, so does this. */
    private readonly commands: readonly Promise<unknown>[],
  ) {}

  /** `inputs` are the queries whose nodes are inside `query`. */
  static of(session: SessionState, query: QueryNode, inputs: readonly Query[] = []): Query {
    if (inputs.some((input) => input.session !== session)) {
      const reason = 'These DataFrames belong to two sessions. Make them all with one.';
      throw new SparkError('SESSION_NOT_SAME', reason);
    }
    const node: Writable<FrameNode> = { kind: 'frame', query, catalog: session.catalog };
    // Nothing reads the node before the queue has come this far.
    session.queue.mark(() => (node.catalog = session.catalog));
    return new Query(session, node, [...new Set(inputs.flatMap((input) => input.commands))]);
  }

  /** Starts a command. The query reads its result. */
  static ofCommand(
    session: SessionState,
    command: CommandNode,
    inputs: readonly Query[] = [],
  ): [Query, Promise<void>] {
    const { node, commands } = Query.of(session, { kind: 'oneRow' }, inputs);
    const done = session.queue.add(async () => {
      (node as Writable<FrameNode>).query = await runCommand(command, session);
    });
    return [new Query(session, node, [...commands, done]), done];
  }

  /** A query that reads this one, and perhaps others. */
  derive(query: QueryNode, ...others: Query[]): Query {
    return Query.of(this.session, query, [this, ...others]);
  }

  /** Waits for the commands that were started before this call. */
  async ready(): Promise<FrameNode> {
    const { queue, started } = this.session;
    await Promise.all([started, queue.drained(), ...this.commands]);
    this.session.checkRunning();
    return this.node;
  }

  async fields(): Promise<readonly Field[]> {
    return this.session.fieldsOf(await this.ready());
  }

  async run(): Promise<Result> {
    return this.session.stream(await this.ready());
  }

  async collect(): Promise<{ fields: readonly Field[]; batches: Batch[] }> {
    const result = await this.run();
    const batches: Batch[] = [];
    for await (const batch of result.batches) if (batch.length > 0) batches.push(batch);
    return { fields: result.fields, batches };
  }
}
