/** `mapInArrow` and `applyInArrow`, as relations that run the query under them at each scan. */
import { snapshot } from '@firesteel/closure';
import { usesImportedArrow } from '@firesteel/columnar';
import { batchCodec, rddRelation } from '@firesteel/execution';
import type { ExpressionNode, Relation, SortKeyNode } from '@firesteel/planner';
import { streamPartitions } from '@firesteel/rdd';
import type { RecordBatch, Table } from 'apache-arrow';
import { expectOptions, wrongArgument } from '../arguments';
import { ASSUMED_ROWS } from '../bridges/from-rdd';
import { fieldsOfSchema } from '../schema/types';
import type { Query } from '../session/query';
import type { BoundRelation } from '../session/state';
import { nameOfFunction } from '../udf/declare';
import { applyArrow, mapArrow } from './operators';

type ArrowRows = Table | RecordBatch;
type ArrowResult = ArrowRows | Iterable<ArrowRows> | AsyncIterable<ArrowRows>;

/** An async function reads its batches with `for await`, as they come. Any other has them all at once. */
export type ArrowMapper = (
  batches: Iterable<RecordBatch> & AsyncIterable<RecordBatch>,
) => ArrowResult | PromiseLike<ArrowResult>;

export type ArrowApplier<Args extends unknown[]> = (
  ...args: Args
) => ArrowResult | PromiseLike<ArrowResult>;

export interface ApplyInArrowOptions {
  /** The values of the key keep every digit: as a `bigint`, a `Decimal` or a `Timestamp`. */
  readonly exact?: boolean;
}

const OPERATORS = { mapInArrow: mapArrow, applyInArrow: applyArrow };

interface Call {
  readonly method: keyof typeof OPERATORS;
  readonly func: unknown;
  readonly schema: unknown;
  /** How many of the input's last columns are keys. */
  readonly keyCount: number;
  readonly exact: boolean;
}

function throughArrow(input: Query, { method, func, schema, keyCount, exact }: Call): Query {
  if (typeof func !== 'function') throw wrongArgument('NOT_CALLABLE', 'func', 'a function', func);
  const { session, node } = input;
  const output = fieldsOfSchema('schema', schema);
  const code = snapshot(func, method);
  const relation: Relation = {
    description: method,
    fields: output,
    statistics: { rows: ASSUMED_ROWS },
    async scan(request) {
      const { fields, rdd } = await session.executeInside(node);
      const step = {
        name: nameOfFunction(func),
        site: code.describeSite(),
        input: fields.slice(0, fields.length - keyCount),
        keys: fields.slice(fields.length - keyCount),
        output,
        exact,
        timeZone: session.queryContext().environment.timeZone,
        importsArrow: usesImportedArrow(),
      };
      const rows = streamPartitions(rdd, OPERATORS[method](step, code), {
        label: method,
        codec: batchCodec(),
      });
      return rddRelation(method, output, rows, ASSUMED_ROWS).scan(request);
    },
  };
  // The input is analyzed too, so that its mistakes show as soon as any would.
  const bound: BoundRelation = { load: () => session.fieldsOf(node).then(() => relation) };
  return input.derive({ kind: 'bound', relation: bound });
}

export function mapInArrow(input: Query, func: unknown, schema: unknown): Query {
  return throughArrow(input, { method: 'mapInArrow', func, schema, keyCount: 0, exact: false });
}

/** The rows and then their keys, with each group's rows next to each other in one partition. */
function inGroups(input: Query, keys: readonly ExpressionNode[]): Query {
  if (keys.length === 0) {
    return input.derive({
      kind: 'repartition',
      input: input.node,
      method: 'hash',
      count: 1,
      keys: [],
    });
  }
  const names = keys.map((_, i) => `(grouping key ${i + 1})`);
  const items = keys.map((operand, i): ExpressionNode => ({
    kind: 'alias',
    operand,
    names: [names[i]],
  }));
  const order = names.map((name): SortKeyNode => {
    return { expression: { kind: 'name', parts: [name] }, descending: false, nullsFirst: true };
  });
  const keyed = input.derive({
    kind: 'select',
    input: input.node,
    items: [{ kind: 'star', qualifier: [] }, ...items],
  });
  const shuffled = keyed.derive({
    kind: 'repartition',
    input: keyed.node,
    method: 'hash',
    keys: order,
  });
  return shuffled.derive({ kind: 'sort', input: shuffled.node, keys: order, global: false });
}

export function applyInArrow(
  input: Query,
  keys: readonly ExpressionNode[],
  [func, schema, options]: readonly unknown[],
): Query {
  const { exact = false } = expectOptions('applyInArrow', options as ApplyInArrowOptions, [
    'exact',
  ]);
  if (typeof exact !== 'boolean') throw wrongArgument('NOT_BOOL', 'exact', 'true or false', exact);
  const bare = keys.map((key) => (key.kind === 'alias' ? key.operand : key));
  return throughArrow(inGroups(input, bare), {
    method: 'applyInArrow',
    func,
    schema,
    keyCount: keys.length,
    exact,
  });
}
