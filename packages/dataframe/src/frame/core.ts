import { inspect } from 'node:util';
import type { QueryNode } from '@firesteel/planner';
import { refuseInTasks } from '@firesteel/rdd';
import { wrongArgument } from '../arguments';
import type { Query } from '../session/query';
import type { SparkSession } from '../session/session';

export const DRIVER_ONLY = {
  condition: 'CONTEXT_ONLY_VALID_ON_DRIVER',
  advice: 'Only the driver can run queries. Collect what the function needs first, or use a join.',
};

/** The state of a `DataFrame`. Its methods are added by topic, in the classes that extend this. */
export abstract class FrameCore<out R, out X> {
  /** For the compiler only: it does not exist at run time. */
  declare readonly '~types': { readonly row: R; readonly exact: X };

  /** @internal */
  readonly query: Query;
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
    const query = this.query.derive(node, ...others);
    return Reflect.construct(this.constructor, [this.sparkSession, query]) as never;
  }
}

export function queryOf(name: string, frame: unknown): Query {
  if (frame instanceof FrameCore) return frame.query;
  throw wrongArgument('NOT_DATAFRAME', name, 'a DataFrame', frame);
}
