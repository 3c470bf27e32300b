/** `spark.udf` and `spark.udtf`, which give users' functions names in SQL. */
import { SparkError } from '@firesteel/base';
import type { QueryNode } from '@firesteel/planner';
import { environmentOf } from '@firesteel/rdd';
import { expectString } from '../arguments';
import type { SessionState } from '../session/state';
import type { RowOfSchema } from '../typing/schema';
import { columnFunction, declarationBehind, tableFunction, type FrameMaker } from './callables';
import { declare, type Declaration } from './declare';
import type {
  ResultFor,
  TableCode,
  TypeArgument,
  UdfOptions,
  UserDefinedFunction,
  UserDefinedTableFunction,
  ValueFor,
} from './typing';

/** The oldest session that is running. A table function that belongs to none makes its rows there. */
let running: { readonly session: SessionState; readonly makeFrame: FrameMaker } | undefined;

function runningFrameMaker(): FrameMaker | undefined {
  return running && !environmentOf(running.session.context).isStopped
    ? running.makeFrame
    : undefined;
}

export function frameInRunningSession(node: QueryNode): unknown {
  const makeFrame = runningFrameMaker();
  if (makeFrame) return makeFrame(node);
  const reason = 'A table function needs a session. Make one with SparkSession.builder first.';
  throw new SparkError('NO_ACTIVE_SESSION', reason);
}

function declarationFor(kind: 'udf' | 'udtf', f: unknown, rest: readonly unknown[]): Declaration {
  const declared = declarationBehind(f);
  if (!declared) return declare(kind, f, rest);
  if (rest.some((each) => each !== undefined)) {
    const reason = `\`${declared.definition.name}\` has its type and options already. Give register only the name and the function.`;
    throw new SparkError('CANNOT_SPECIFY_RETURN_TYPE_FOR_UDF', reason);
  }
  if ((declared.kind === 'udtf') === (kind === 'udtf')) return declared;
  const reason = `\`${declared.definition.name}\` comes from ${declared.kind}(). Register it with spark.${kind === 'udf' ? 'udtf' : 'udf'}.`;
  throw new SparkError(kind === 'udf' ? 'INVALID_UDF_EVAL_TYPE' : 'CANNOT_REGISTER_UDTF', reason);
}

/** As with a view, queries that were made before keep the meaning that the name had. */
function register(session: SessionState, name: string, declaration: Declaration): Declaration {
  session.checkRunning();
  const named = declaration.with({ name: expectString('name', name) });
  session.queue.mark(() => (session.catalog = session.catalog.withFunction(named.definition)));
  return named;
}

/** `spark.udf`. */
export class UDFRegistration {
  /** @internal */
  constructor(/** @internal */ private readonly session: SessionState) {}

  /** Lets later SQL in this session call what `F.udf` or `F.udaf` made, and returns it by that name. */
  register<Args extends unknown[], Value>(
    name: string,
    f: UserDefinedFunction<Args, Value>,
  ): UserDefinedFunction<Args, Value>;
  /** The same as `register(name, F.udf(f, returnType, options))`. */
  register<
    Args extends unknown[],
    Result extends ResultFor<T>,
    const T extends TypeArgument | undefined = undefined,
  >(
    name: string,
    f: (...args: Args) => Result | PromiseLike<Result>,
    ...rest: [returnType?: T, options?: UdfOptions] | [options: UdfOptions & { returnType?: T }]
  ): UserDefinedFunction<Args, ValueFor<T, Result>>;
  register(name: string, f: unknown, ...rest: unknown[]): unknown {
    return columnFunction(register(this.session, name, declarationFor('udf', f, rest)));
  }
}

/** `spark.udtf`. */
export class UDTFRegistration {
  /** @internal */
  constructor(
    /** @internal */ private readonly session: SessionState,
    /** @internal */ private readonly makeFrame: FrameMaker,
  ) {
    if (!runningFrameMaker()) running = { session, makeFrame };
  }

  /** Lets later SQL in this session call what `F.udtf` made, and returns it by that name. */
  register<Args extends unknown[], X>(
    name: string,
    f: UserDefinedTableFunction<Args, X>,
  ): UserDefinedTableFunction<Args, X>;
  /** The same as `register(name, F.udtf(f, returnType, options))`. */
  register<Args extends unknown[], const Schema extends TypeArgument>(
    name: string,
    f: TableCode<Args, Schema>,
    returnType: Schema,
    options?: UdfOptions,
  ): UserDefinedTableFunction<Args, RowOfSchema<Schema>>;
  register(name: string, f: unknown, ...rest: unknown[]): unknown {
    const named = register(this.session, name, declarationFor('udtf', f, rest));
    return tableFunction(named, this.makeFrame);
  }
}
