/** Checks what a user hands to `udf`, `udaf` or `udtf`, and makes a definition of it. */
import { types } from 'node:util';
import { unsupported } from '@firesteel/base';
import { snapshot } from '@firesteel/closure';
import type { DataType } from '@firesteel/columnar';
import type { FunctionDefinition } from '@firesteel/functions';
import { expectOptions, expectString, wrongArgument } from '../arguments';
import { DataType as PublicType, sqlTypeOf } from '../schema/types';
import { isRecord } from '../values/inference';
import { aggregateDefinition } from './aggregate';
import { scalarDefinition, tableDefinition } from './scalar';
import { newId, type UserSpec } from './spec';
import type { UdfOptions } from './typing';

const DEFAULT_CONCURRENCY = 8;

const DEFINERS = { udf: scalarDefinition, udaf: aggregateDefinition, udtf: tableDefinition };

export type UserKind = keyof typeof DEFINERS;

export interface Declaration {
  readonly kind: UserKind;
  readonly definition: FunctionDefinition;
  /** The same code, under another name or with other properties. */
  with(changes: Partial<UserSpec>): Declaration;
}

/** One that has no name gets PySpark's. */
export function nameOfFunction({ name }: { readonly name: string }): string {
  return name || '<lambda>';
}

function declarationOf(kind: UserKind, spec: Omit<UserSpec, 'id'>, code: object): Declaration {
  return {
    kind,
    definition: DEFINERS[kind]({ ...spec, id: newId() }, code),
    with: (changes) => declarationOf(kind, { ...spec, ...changes }, code),
  };
}

/** The function that each row goes to. */
function rowFunctionOf(kind: UserKind, code: unknown): unknown {
  if (kind === 'udaf') {
    const { zero, reduce, merge, finish = zero } = Object(code);
    if ([zero, reduce, merge, finish].every((each) => typeof each === 'function')) return reduce;
    const expected = 'an object with the functions zero, reduce, merge and perhaps finish';
    throw wrongArgument('NOT_CALLABLE', 'aggregator', expected, code);
  }
  if (typeof code !== 'function') throw wrongArgument('NOT_CALLABLE', 'f', 'a function', code);
  if (kind === 'udf') return code;
  if (code.prototype?.terminate || 'analyze' in code) {
    const reason =
      'A table function cannot have `terminate` or `analyze`. To give rows at the end of a partition, use mapInArrow or mapPartitions.';
    throw unsupported('UDTF_METHOD', reason);
  }
  return code.prototype?.eval ?? code;
}

function returnTypeOf(kind: UserKind, given: unknown): DataType {
  const type = sqlTypeOf('returnType', kind === 'udf' ? (given ?? 'string') : given);
  if (kind !== 'udtf' || (type.kind === 'struct' && type.fields.length > 0)) return type;
  const expected = "a list of columns, such as 'word STRING, size INT'";
  throw wrongArgument('UDTF_RETURN_TYPE_MISMATCH', 'returnType', expected, given);
}

function exactOf({ exact = false }: UdfOptions): UserSpec['exact'] {
  if (typeof exact === 'boolean') return exact;
  if (Array.isArray(exact)) return exact.map((name) => expectString('exact', name));
  throw wrongArgument('NOT_BOOL_OR_LIST', 'exact', 'true, false or an array of names', exact);
}

function concurrencyOf(rowFunction: unknown, { concurrency }: UdfOptions): number | undefined {
  if (concurrency === undefined) {
    return types.isAsyncFunction(rowFunction) ? DEFAULT_CONCURRENCY : undefined;
  }
  if (Number.isSafeInteger(concurrency) && concurrency > 0) return concurrency;
  throw wrongArgument('NOT_INT', 'concurrency', 'a whole number, 1 or more', concurrency);
}

/** `rest` is a type and options, or options that hold the type. */
export function declare(kind: UserKind, code: unknown, rest: readonly unknown[]): Declaration {
  const rowFunction = rowFunctionOf(kind, code);
  const isNamed = isRecord(rest[0]) && !(rest[0] instanceof PublicType);
  const known = ['name', 'exact', 'returnType', ...(kind === 'udaf' ? [] : ['concurrency'])];
  const given = rest[isNamed ? 0 : 1] as UdfOptions & { returnType: unknown };
  const options = expectOptions(kind, given, known);
  const ownName = typeof code === 'function' ? nameOfFunction(code) : kind;
  const taken = snapshot(code, kind);
  const spec = {
    name: expectString('name', options.name ?? ownName),
    site: taken.describeSite(),
    returns: returnTypeOf(kind, (isNamed ? undefined : rest[0]) ?? options.returnType),
    exact: exactOf(options),
    concurrency: kind === 'udaf' ? undefined : concurrencyOf(rowFunction, options),
  };
  return declarationOf(kind, spec, taken);
}
