import { inspect } from 'node:util';
import type { BySchemaNode, QueryNode } from '@firesteel/planner';
import { refuseInTasks } from '@firesteel/rdd';
import { wrongArgument } from '../arguments';
import type { Query } from '../session/query';
import type { SparkSession } from '../session/session';

export const DRIVER_ONLY = {
  condition: 'CONTEXT_ONLY_VALID_ON_DRIVER',
  advice: 'Only the driver can run queries. Collect what the function needs first, or use a join.',
};

/**
 * The `this` of a method whose result depends on the rows: `Own` is their exact type. Were the class's
 * own parameter used there, the compiler would not let a precise DataFrame stand for a plainer one.
 */
export type Typed<Self, Own> = Self & { readonly '~types': { readonly exact: Own } };

/** The state of a `DataFrame`. Its methods are added by topic, in the classes that extend this. */
export abstract class FrameCore<out R, out X> {
  /** For the compiler only: it does not exist at run time. */
  declare readonly '~types': { readonly row: R; readonly exact: X };

  /** @internal */
  readonly query: Query;
  /** The session that this DataFrame belongs to. */
  readonly sparkSession: SparkSession;

  /** @internal */
  constructor(sparkSession: SparkSession, query: Query) {
    this.sparkSession = sparkSession;
    this.query = query;
    refuseInTasks(this, { what: 'a DataFrame', ...DRIVER_ONLY });
  }

  /** @internal */
  [inspect.custom](): string {
    return 'DataFrame (await its show(), collect() or printSchema() to see it)';
  }

  /**
   * A DataFrame that reads this one, and perhaps others. `never` lets each method state its own type.
   * @internal
   */
  protected derive(node: QueryNode, ...others: Query[]): never {
    return frameLike(this, this.query.derive(node, ...others));
  }

  /**
   * A step that depends on this DataFrame's columns, which are known only when it is analyzed.
   * @internal
   */
  protected deriveBySchema(build: BySchemaNode['build']): never {
    return this.derive({ kind: 'bySchema', input: this.query.node, build });
  }
}

/** A DataFrame of the same session as `frame`. */
export function frameLike(frame: FrameCore<unknown, unknown>, query: Query): never {
  return Reflect.construct(frame.constructor, [frame.sparkSession, query]) as never;
}

/** The DataFrame of a command. It resolves to a twin with no `then`, as a promise cannot resolve to a thenable. */
export function awaitable<F extends object>(make: () => F, done: Promise<void>): F & Promise<F> {
  const result = (): Promise<F> => done.then(make);
  return Object.assign(make(), {
    then: (...handlers: Parameters<Promise<F>['then']>) => result().then(...handlers),
    catch: (handler: (error: unknown) => unknown) => result().catch(handler),
    finally: (handler: () => void) => result().finally(handler),
  }) as never;
}

export function queryOf(name: string, frame: unknown): Query {
  if (frame instanceof FrameCore) return frame.query;
  throw wrongArgument('NOT_DATAFRAME', name, 'a DataFrame', frame);
}
