/** The definitions of users' scalar and table functions. */
import { portable } from '@firesteel/closure';
import { arrayType, type DataType, type StructType, type Value } from '@firesteel/columnar';
import type {
  Argument,
  ScalarBinding,
  ScalarDefinition,
  UserCallParts,
} from '@firesteel/functions';
import { internalError } from '@firesteel/base';
import { describeValue } from '../values/describe';
import { sameValueTest } from '../values/incoming';
import { isRecord } from '../values/inference';
import { badResult, failedCall } from './failures';
import { describe, type UserSpec } from './spec';
import { argumentReaders, DECLARE_ASYNC, refusePromise, resultWriter } from './values';

type UserFunction = (...args: unknown[]) => unknown;
type TableClass = new () => { eval: UserFunction };

export function bindUserCall(
  spec: UserSpec,
  args: readonly Argument[],
  returns: DataType,
  { call, write }: Pick<UserCallParts, 'call' | 'write'>,
): ScalarBinding {
  return {
    inputs: args.map(({ type }) => type),
    returns,
    takesNulls: true,
    run() {
      throw internalError(`\`${spec.name}\` was called while planning.`);
    },
    parts: {
      readers: argumentReaders(spec, args),
      call,
      needsNoWriting: sameValueTest(returns),
      write,
      explain: (error, ...values) => failedCall(spec, error, values),
    },
  };
}

/** `code` is a snapshot on the driver, where it is never called, and the function itself in a task. */
export const scalarDefinition = portable(
  'dataframe.udf',
  (spec: UserSpec, code: object): ScalarDefinition => ({
    kind: 'scalar',
    ...describe(spec, (other) => scalarDefinition(other, code)),
    nondeterministic: spec.nondeterministic,
    bind(args) {
      const parts = { call: code as UserFunction, write: resultWriter(spec) };
      return bindUserCall(spec, args, spec.returns, parts);
    },
  }),
);

/** As in PySpark, a class stands for its method `eval`. Each task makes an instance. */
function callableOf(code: object): UserFunction {
  if (typeof (code as TableClass).prototype?.eval !== 'function') return code as UserFunction;
  let instance: InstanceType<TableClass> | undefined;
  return (...args) => (instance ??= new (code as TableClass)()).eval(...args);
}

/** Converts each row as it comes, since a generator may yield one object again and again. */
function rowCollector(spec: UserSpec): (result: unknown) => Value[] | Promise<Value[]> {
  const write = resultWriter(spec);
  const hasOneColumn = (spec.returns as StructType).fields.length === 1;
  const writeRow = (row: unknown): Value =>
    write(hasOneColumn && !Array.isArray(row) && !isRecord(row) ? [row] : row);

  function collect(result: unknown): Value[] {
    if (result === null || result === undefined) return [];
    if (typeof result === 'object' && Symbol.iterator in result) {
      return Array.from(result as Iterable<unknown>, writeRow);
    }
    refusePromise(spec, result, DECLARE_ASYNC);
    const problem = `must yield its rows or return an array of them, but returned ${describeValue(result)}.`;
    throw badResult(spec, 'UDTF_RETURN_NOT_ITERABLE', problem);
  }

  async function collectLater(promised: unknown): Promise<Value[]> {
    const result = await promised;
    if (!(Symbol.asyncIterator in Object(result))) return collect(result);
    const rows: Value[] = [];
    for await (const row of result as AsyncIterable<unknown>) rows.push(writeRow(row));
    return rows;
  }

  return spec.concurrency ? collectLater : collect;
}

export const tableDefinition = portable(
  'dataframe.udtf',
  (spec: UserSpec, code: object): ScalarDefinition => ({
    kind: 'scalar',
    ...describe(spec, (other) => tableDefinition(other, code), { givesRows: true }),
    nondeterministic: spec.nondeterministic,
    bind(args) {
      const [generate, collect] = [callableOf(code), rowCollector(spec)];
      return bindUserCall(spec, args, arrayType(spec.returns), {
        call: (...values) => collect(generate(...values)),
        write: (rows) => rows as Value,
      });
    },
  }),
);
