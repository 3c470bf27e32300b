/** The tests that a scan can run on a few columns, to decode the others only where rows pass. */
import {
  and,
  canFail,
  conjuncts,
  estimateRows,
  isDeterministic,
  referencesOf,
  type Column,
  type Expression,
  type Scan,
  type Sieve,
} from '@firesteel/planner';
import type { SharedTable } from '../joins/shared';
import { rowSelector } from '../operators/pipeline';
import type { Step } from '../pipeline/spec';
import type { KeyFilter } from './demand';
import type { Query } from './query';

/** A sieve is a loop to compile, which a small scan does not repay. */
const MIN_ROWS = 100_000;
/** The rows that pass are tested again by the pipeline, so most must fail. */
const MAX_SHARE = 0.6;

interface Test {
  readonly columns: readonly Column[];
  readonly step: Step;
  readonly tables: readonly SharedTable[];
  /** The expected share of the rows that pass. */
  readonly share: number;
}

/** The share of a column's range that a filter's keys take, or a guess. */
export function shareOfKeys(scan: Scan, { column, keys }: KeyFilter): number {
  const { min, max } = scan.relation.statistics.columns?.[fieldOf(scan, column)] ?? {};
  return typeof min === 'number' && typeof max === 'number' ? keys.count / (max - min + 1) : 0.5;
}

export function fieldOf(scan: Scan, { id }: Column): number {
  return scan.fields[scan.output.findIndex((column) => column.id === id)];
}

export function sievesFor(
  query: Query,
  scan: Scan,
  filters: readonly KeyFilter[],
  condition: Expression = and([]),
): Sieve[] {
  // Dropping rows early would change what a function such as `rand` gives the others.
  if (scan.relation.statistics.rows < MIN_ROWS || !isDeterministic(condition)) return [];
  const keyTests = filters.map((filter): Test => ({
    columns: [filter.column],
    step: { kind: 'keyFilter', column: filter.column, table: 0 },
    tables: [filter.table],
    share: shareOfKeys(scan, filter),
  }));
  return [...keyTests, ...conditionTests(scan, condition)]
    .filter(({ share, columns }) => share <= MAX_SHARE && columns.length < scan.output.length)
    .sort((a, b) => a.share - b.share)
    .map(({ columns, step, tables }) => ({
      fields: columns.map((column) => fieldOf(scan, column)),
      select: rowSelector(query.pipeline(columns, [step], { kind: 'selection' }), tables),
    }));
}

/** One for each set of columns that conjuncts read. */
function conditionTests(scan: Scan, condition: Expression): Test[] {
  const groups = new Map<string, Expression[]>();
  for (const conjunct of conjuncts(condition)) {
    const ids = [...referencesOf(conjunct).keys()].sort().join();
    if (ids !== '' && !canFail(conjunct)) groups.set(ids, [...(groups.get(ids) ?? []), conjunct]);
  }
  return Array.from(groups.values(), (group) => {
    const step = { kind: 'filter', condition: and(group) } as const;
    return {
      columns: [...referencesOf(step.condition).values()],
      step,
      tables: [],
      share: estimateRows({ ...step, input: scan }) / estimateRows(scan),
    };
  });
}
