/** The leaves of a plan. */
import { BATCH_ROWS, batchOf, toExact } from '@firesteel/columnar';
import {
  conjuncts,
  evaluate,
  orientComparisons,
  type Expression,
  type FieldBound,
  type FieldTest,
  type Range,
  type Scan,
  type Values,
} from '@firesteel/planner';
import { typesOf } from '../operators/pipeline';
import { countRange, type RangeSplit } from '../operators/sources';
import { applyFilters, type Demand } from './demand';
import { flowOf, type Flow } from './flow';
import { admissionTest } from './pruning';
import type { Query } from './query';
import { fieldOf, shareOfKeys, sievesFor } from './sieves';

/** A filter that passes more than this share of a column's values costs more than it saves. */
const USEFUL_SELECTIVITY = 0.75;

/** `condition` will be applied to the result, and is given here only for what it lets a source skip. */
export async function lowerScan(
  query: Query,
  scan: Scan,
  { filters, rows }: Demand,
  condition?: Expression,
): Promise<Flow> {
  const useful = filters.filter((filter) => shareOfKeys(scan, filter) <= USEFUL_SELECTIVITY);
  const conditions = condition ? conjuncts(condition) : [];
  const bounds = [
    ...conditions.flatMap((conjunct) => boundOf(conjunct, scan)),
    ...filters.flatMap(({ column, keys }): FieldBound[] => [
      { field: fieldOf(scan, column), operator: '>=', value: keys.min },
      { field: fieldOf(scan, column), operator: '<=', value: keys.max },
    ]),
  ];
  const rdd = await scan.relation.scan({
    fields: scan.fields,
    bounds,
    tests: conditions.flatMap((conjunct) => testOf(conjunct, scan)),
    sieves: sievesFor(query, scan, useful, condition),
    admits: condition && admissionTest(scan, condition, query.environment),
    limit: filters.length === 0 ? rows : undefined,
    onRelease: (cleanup) => query.onRelease(cleanup),
  });
  const source = query.batched(rdd, await rdd.getNumPartitions(), scan.output);
  // An operator that gives a row for no input, such as `count`, needs a partition to run in.
  if (source.partitions === 0) return flowOf(query.local(scan.output, []));
  return applyFilters(flowOf(source), useful);
}

function boundOf(conjunct: Expression, scan: Scan): FieldBound[] {
  const condition = orientComparisons(conjunct);
  if (condition.kind !== 'compare') return [];
  const { operator, left, right } = condition;
  if (operator === '<>' || operator === '<=>' || operator === '=?') return [];
  if (left.kind !== 'column' || right.kind !== 'literal' || right.value === null) return [];
  return [{ field: fieldOf(scan, left), operator, value: right.value }];
}

function testOf(conjunct: Expression, scan: Scan): FieldTest[] {
  const test = conjunct.kind === 'not' ? conjunct.operand : conjunct;
  if ((test.kind !== 'isNull' && test.kind !== 'in') || test.operand.kind !== 'column') return [];
  const field = fieldOf(scan, test.operand);
  if (test.kind === 'isNull') {
    return [{ field, operator: test === conjunct ? 'isNull' : 'isNotNull', values: [] }];
  }
  if (test !== conjunct || !test.list.every((item) => item.kind === 'literal')) return [];
  const values = test.list.map(({ value }) => value).filter((value) => value !== null);
  return values.length === 0 ? [] : [{ field, operator: 'in', values }];
}

export function lowerValues(query: Query, { output, rows }: Values): Flow {
  const values = rows.map((row) =>
    row.map((expression) => evaluate(expression, query.environment)),
  );
  return flowOf(query.local(output, [batchOf(typesOf(output), values)]));
}

export function lowerRange(query: Query, range: Range): Flow {
  const [start, end, step] = [range.start, range.end, range.step].map(BigInt);
  const steps = (end - start + step - (step > 0n ? 1n : -1n)) / step;
  const count = steps > 0n ? steps : 0n;
  const partitions = range.partitions ?? (count > BATCH_ROWS ? query.parallelism : 1);
  const rowsBefore = (partition: number): bigint =>
    (BigInt(partition) * count) / BigInt(partitions);
  const splits = Array.from({ length: partitions }, (_, partition): RangeSplit => ({
    first: toExact(start + rowsBefore(partition) * step),
    count: Number(rowsBefore(partition + 1) - rowsBefore(partition)),
  }));
  return flowOf(query.source('range', [range.column], splits, countRange(range.step)));
}
