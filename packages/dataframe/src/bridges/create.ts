/** `createDataFrame`: arrays, RDDs and Arrow tables as queries. */
import { SparkError } from '@firesteel/base';
import {
  BATCH_ROWS,
  batchesOfArrow,
  decodeBatches,
  encodeBatches,
  field,
  fieldsOfArrow,
  isArrowRecordBatch,
  isArrowTable,
} from '@firesteel/columnar';
import { localRelation } from '@firesteel/execution';
import type { ExpressionNode, Relation } from '@firesteel/planner';
import { RDD } from '@firesteel/rdd';
import type { RecordBatch, Table } from 'apache-arrow';
import { wrongArgument } from '../arguments';
import { parser } from '../parser';
import { DataType } from '../schema/types';
import { Query } from '../session/query';
import type { BoundRelation, SessionState } from '../session/state';
import {
  batchOfRows,
  declaredLayout,
  inferredLayout,
  surveyRows,
  type RowLayout,
} from '../values/rows';
import { declaredRddRelation, inferredRddRelation } from './from-rdd';
import { originOf } from './to-rdd';

/** Types for the columns, or only names, or neither. */
interface Shape {
  readonly layout?: RowLayout;
  readonly names?: readonly string[];
}

function shapeOf(schema: unknown): Shape {
  if (schema === undefined || schema === null) return {};
  if (Array.isArray(schema) && schema.every((name) => typeof name === 'string'))
    return { names: [...schema] };
  if (typeof schema !== 'string' && !(schema instanceof DataType)) {
    throw wrongArgument(
      'NOT_LIST_OR_NONE_OR_STRUCT',
      'schema',
      'a DDL string, a StructType or an array of names',
      schema,
    );
  }
  const type = typeof schema === 'string' ? parser().parseTypeOrSchema(schema) : schema.sqlType;
  return {
    layout:
      type.kind === 'struct'
        ? declaredLayout(type.fields)
        : declaredLayout([field('value', type)], true),
  };
}

/** `load` is called at the first action, and again only if it failed. */
function bound(session: SessionState, load: () => Relation | Promise<Relation>): Query {
  let loading: Promise<Relation> | undefined;
  const relation: BoundRelation = {
    load() {
      loading ??= Promise.resolve().then(load);
      loading.catch(() => (loading = undefined));
      return loading;
    },
  };
  return Query.of(session, { kind: 'bound', relation });
}

function renamed(query: Query, columns: readonly string[] | undefined): Query {
  return columns ? query.derive({ kind: 'tableAlias', input: query.node, columns }) : query;
}

function fromRows(session: SessionState, rows: readonly unknown[], shape: Shape): Query {
  const layout = shape.layout ?? inferredLayout(surveyRows(rows), shape.names);
  const batches = Array.from({ length: Math.ceil(rows.length / BATCH_ROWS) }, (_, i) => {
    return batchOfRows(rows.slice(i * BATCH_ROWS, (i + 1) * BATCH_ROWS), layout);
  });
  return bound(session, () => localRelation(session.context, 'array', layout.fields, batches));
}

function fromRdd(session: SessionState, rdd: RDD<unknown>, { layout, names }: Shape): Query {
  if (rdd.context !== session.context) {
    throw new SparkError(
      'RDD_CONTEXT_MISMATCH',
      "The RDD belongs to another SparkContext than this session's.",
    );
  }
  if (layout) return bound(session, () => declaredRddRelation(rdd, layout));
  const origin = originOf(rdd);
  if (origin?.session === session) return renamed(origin, names);
  return bound(session, () => inferredRddRelation(rdd, names));
}

/** As in PySpark, a schema renames and casts the table's columns in order. */
function fromArrow(
  session: SessionState,
  table: Table | RecordBatch,
  { layout, names }: Shape,
): Query {
  const fields = fieldsOfArrow(table.schema);
  // The batches are views of the table, which is copied at the call as an array is.
  const batches = batchesOfArrow(table).flatMap((batch) => decodeBatches(encodeBatches([batch])));
  const query = bound(session, () =>
    localRelation(session.context, 'Arrow table', fields, batches),
  );
  if (!layout) return renamed(query, names);
  const numbered = renamed(
    query,
    layout.fields.map((_, i) => `_${i}`),
  );
  const items = layout.fields.map(({ name, type }, i): ExpressionNode => {
    const operand: ExpressionNode = {
      kind: 'cast',
      operand: { kind: 'name', parts: [`_${i}`] },
      type,
    };
    return { kind: 'alias', operand, names: [name] };
  });
  return numbered.derive({ kind: 'select', input: numbered.node, items });
}

export function queryOfData(session: SessionState, data: unknown, schema: unknown): Query {
  const shape = shapeOf(schema);
  if (data instanceof RDD) return fromRdd(session, data, shape);
  if (isArrowTable(data) || isArrowRecordBatch(data)) return fromArrow(session, data, shape);
  if (typeof data === 'object' && data !== null && Symbol.iterator in data) {
    return fromRows(session, Array.from(data as Iterable<unknown>), shape);
  }
  throw wrongArgument('INVALID_TYPE', 'data', 'an array, an RDD or an Arrow table', data);
}
