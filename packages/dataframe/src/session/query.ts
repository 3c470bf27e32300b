import type { Batch, Field } from '@firesteel/columnar';
import { SparkError } from '@firesteel/base';
import type { CommandNode, FrameNode, QueryNode, Relation } from '@firesteel/planner';
import { joinSharedWork, runAction, untilCancelled, type ActionOptions } from '@firesteel/rdd';
import { runCommand } from '../commands';
import type { BoundRelation, Result, SessionState } from './state';

type Writable<T> = { -readonly [K in keyof T]: T[K] };

/** A node that reads a relation which is at hand. */
export function nodeOfRelation(relation: Relation): QueryNode {
  const bound: BoundRelation = { load: async () => relation };
  return { kind: 'bound', relation: bound };
}

async function collected({
  fields,
  batches,
}: Result): Promise<{ fields: readonly Field[]; batches: Batch[] }> {
  const all: Batch[] = [];
  for await (const batch of batches) if (batch.length > 0) all.push(batch);
  return { fields, batches: all };
}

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
    if (inputs.some((input) => input.session.shared !== session.shared)) {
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
    return Query.ofWork(session, 'sql', () => runCommand(command, session), inputs);
  }

  /** Starts some work in its turn among the commands. The query is the one that the work gives. */
  static ofWork(
    session: SessionState,
    name: string,
    work: () => Promise<QueryNode>,
    inputs: readonly Query[],
  ): [Query, Promise<void>] {
    const { node, commands } = Query.of(session, { kind: 'oneRow' }, inputs);
    const done = session.enqueue(name, async () => {
      // Awaiting nothing would still put off a command that can be done at once.
      if (commands.length > 0) await Promise.all(commands);
      (node as Writable<FrameNode>).query = await work();
    });
    return [new Query(session, node, [...commands, done]), done];
  }

  /** A query that reads this one, and perhaps others. */
  derive(query: QueryNode, ...others: Query[]): Query {
    return Query.of(this.session, query, [this, ...others]);
  }

  /**
   * A query that depends on this one's rows. `build` is called when it is first analyzed, and again
   * only if it failed. That may be during a command, so it must not wait for `ready`.
   */
  deriveLater(build: () => Promise<QueryNode>): Query {
    let building: Promise<QueryNode> | undefined;
    const start = (): Promise<QueryNode> => {
      building = Promise.resolve().then(build);
      building.catch(() => (building = undefined));
      return building;
    };
    return this.derive({ kind: 'deferred', load: () => joinSharedWork(() => building ?? start()) });
  }

  /** For `deriveLater`: runs a query over this one, without waiting for commands. */
  async fetch(query: QueryNode): ReturnType<typeof collected> {
    const { fields, rdd, release } = await this.session.executeInside({ ...this.node, query });
    try {
      return { fields, batches: await rdd.collect() };
    } finally {
      release();
    }
  }

  /** Runs the body of an action, which its signal and its job group can then cancel. */
  action<T>(name: string, { signal }: ActionOptions, body: () => Promise<T>): Promise<T> {
    return runAction(this.session.context, name, signal, body);
  }

  /** Waits for the commands that were started before this call. */
  async ready(): Promise<FrameNode> {
    const { queue, started } = this.session.shared;
    await untilCancelled(Promise.all([started, queue.drained(), ...this.commands]));
    this.session.checkRunning();
    return this.node;
  }

  async fields(): Promise<readonly Field[]> {
    return this.session.fieldsOf(await this.ready());
  }

  async run(): Promise<Result> {
    return this.session.stream(await this.ready());
  }

  async collect(): ReturnType<typeof collected> {
    return collected(await this.run());
  }
}
