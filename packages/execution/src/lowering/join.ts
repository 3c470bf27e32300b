/**
 * Joins are planned while the query runs. The side that is expected to be smaller is computed
 * first. Its true size then picks between a shared table and a shuffle, and its keys filter the
 * other side at the scan.
 */
import { layoutOf } from '@firesteel/columnar';
import { estimateRows, idsOf, outputOf, type Column, type Join } from '@firesteel/planner';
import { decodeKeySet } from '../joins/key-set';
import { joinTableBuilder, keySetBuilder, type SharedTable } from '../joins/shared';
import { bytesToBuild } from '../joins/table';
import { scatterByHash } from '../operators/scatter';
import type { ProbeStep, TableLayout } from '../pipeline/spec';
import { BROADCAST_THRESHOLD } from '../settings';
import type { Materialized } from './dataflow';
import { translateFilters, type KeyFilter } from './demand';
import { ExtraColumns, flowOf, withStep, withTable, type Flow } from './flow';
import { splitJoin, type JoinSide, type SplitJoin } from './join-sides';
import type { Query } from './query';

/** Past this many keys, a filter of them is too full to save what it costs. */
const MAX_FILTER_KEYS = 2 ** 25;

/** V8 compiles long functions slowly, so a pipeline ends after this many tables. */
const MAX_TABLES = 16;

/** A side that has been computed: the layout's columns, and then the hash of its keys. */
interface StoredSide {
  readonly side: JoinSide;
  readonly layout: TableLayout;
  readonly hashed: Materialized;
}

export function lowerJoin(query: Query, join: Join, filters: readonly KeyFilter[]): Promise<Flow> {
  return new JoinPlanner(query, join, filters).lower();
}

class JoinPlanner {
  private readonly split: SplitJoin;

  constructor(
    private readonly query: Query,
    private readonly join: Join,
    private readonly filters: readonly KeyFilter[],
  ) {
    this.split = splitJoin(join);
  }

  async lower(): Promise<Flow> {
    const { left, right } = this.split;
    const [small, large] =
      this.expectedRows(left) < this.expectedRows(right) ? [left, right] : [right, left];
    const first = await this.store(small, await this.lowerSide(small, []));
    // Each of these jobs is one task, so they run side by side.
    const [filters, table] = await Promise.all([
      this.filtersFrom(first, large),
      this.canShare(first) ? this.shareTable(first) : undefined,
    ]);
    if (table) first.hashed.rdd.unpersist();
    const other = await this.lowerSide(large, filters);
    if (table) return this.probeShared(other, large, first, table);
    if (small.probeType) return this.probeShuffled(other, large, first);

    const second = await this.store(large, other);
    const firstRows = { ...flowOf(first.hashed), columns: outputOf(small.plan) };
    if (!this.canShare(second)) return this.probeShuffled(firstRows, small, second);
    const secondTable = await this.shareTable(second);
    second.hashed.rdd.unpersist();
    return this.probeShared(firstRows, small, second, secondTable);
  }

  private expectedRows({ plan }: JoinSide): number {
    return plan.kind === 'hint' && plan.strategy === 'broadcast' ? -1 : estimateRows(plan);
  }

  private lowerSide(side: JoinSide, own: readonly KeyFilter[]): Promise<Flow> {
    return this.query.lower(side.plan, { filters: [...own, ...this.inheritedFilters(side)] });
  }

  /**
   * A filter from above goes to the side that has its column, unless that side is padded with nulls.
   * Where every row of the result has equal keys, it goes to the other side's key too.
   */
  private inheritedFilters(side: JoinSide): KeyFilter[] {
    const { type } = this.join;
    const { left, right, operators } = this.split;
    const isPadded =
      type === 'full' || (side === left ? type === 'right' : type === 'left' || type === 'single');
    if (isPadded) return [];
    const ids = idsOf(outputOf(side.plan));
    const otherKeys = (side === left ? right : left).keys;
    return translateFilters(this.filters, (column) => {
      if (ids.has(column.id)) return column;
      if (type !== 'inner' && type !== 'semi') return undefined;
      const index = otherKeys.findIndex(
        (key, i) => key.kind === 'column' && key.id === column.id && operators[i] === '=',
      );
      const key = side.keys[index];
      return key?.kind === 'column' ? key : undefined;
    });
  }

  private async store(side: JoinSide, flow: Flow): Promise<StoredSide> {
    const extra = new ExtraColumns(flow);
    const keys = side.keys.map((key, i) => ({
      column: extra.columnOf(key),
      operator: this.split.operators[i],
    }));
    const keyed = extra.flow();
    const hashed = await this.query.materialize(
      this.query.hashed(
        keyed,
        keys.map((key) => key.column),
      ),
    );
    return { side, layout: { columns: keyed.columns, keys }, hashed };
  }

  private async filtersFrom(
    { layout, hashed }: StoredSide,
    target: JoinSide,
  ): Promise<KeyFilter[]> {
    if (!target.needsMatch || hashed.size.rows > MAX_FILTER_KEYS) return [];
    const filters = layout.keys.map(async (key, i): Promise<KeyFilter[]> => {
      const column = target.keys[i];
      if (key.operator !== '=' || column.kind !== 'column' || !isInteger(column)) return [];
      const builder = keySetBuilder(layout.columns.indexOf(key.column));
      const bytes = await this.query.share(hashed, 'collect join keys', builder);
      return bytes
        ? [{ column, keys: decodeKeySet(bytes.value), table: { kind: 'keys', bytes } }]
        : [];
    });
    return (await Promise.all(filters)).flat();
  }

  private canShare({ side, hashed }: StoredSide): boolean {
    // Which rows of a shared table found no match is known to no one task.
    if (!side.probeType || side.probeType === 'full') return false;
    if (!this.query.hasRoomToShare(bytesToBuild(hashed.size))) return false;
    if (side.keys.length === 0) return true;
    const hints = [side.plan, this.join.left, this.join.right].filter(
      (plan) => plan.kind === 'hint',
    );
    if (hints.length > 0) return hints[0].strategy === 'broadcast';
    return hashed.size.bytes <= this.query.settings.get(BROADCAST_THRESHOLD);
  }

  private probeStep(probing: JoinSide, { side, layout }: StoredSide, table: number): ProbeStep {
    const { mark } = this.join;
    return {
      kind: 'probe',
      type: side.probeType === 'full' ? 'left' : side.probeType!,
      marksTable: side.probeType === 'full',
      table,
      layout,
      keys: probing.keys,
      condition: this.split.rest,
      mark,
    };
  }

  private async shareTable({ hashed, layout }: StoredSide): Promise<SharedTable> {
    const bytes = await this.query.share(hashed, 'build join table', joinTableBuilder(layout));
    return { kind: 'join', bytes: bytes! };
  }

  private probeShared(flow: Flow, probing: JoinSide, build: StoredSide, table: SharedTable): Flow {
    const open = flow.tables.length < MAX_TABLES ? flow : flowOf(this.query.rows(flow));
    return withTable(
      open,
      table,
      (position) => this.probeStep(probing, build, position),
      outputOf(this.join),
    );
  }

  private probeShuffled(flow: Flow, probing: JoinSide, build: StoredSide): Flow {
    const { query } = this;
    const { hashed, layout } = build;
    const count =
      layout.keys.length === 0
        ? 1
        : query.partitionsToHold(hashed.size.rows, bytesToBuild(hashed.size));
    const table = query.shuffle(
      hashed,
      'shuffle by hash',
      scatterByHash(count, hashed.columns.length),
      count,
    );
    const rows = query.shuffleByHash(flow, probing.keys, count);
    const wholeSide = {
      hasRows: hashed.size.rows > 0,
      hasNullKey: hashed.size.withNulls.includes(layout.columns.indexOf(layout.keys[0]?.column)),
    };
    const step = { ...this.probeStep(probing, build, 0), wholeSide };
    return withStep({ ...flowOf(rows), build: table.rdd }, step, outputOf(this.join));
  }
}

function isInteger({ type }: Column): boolean {
  return layoutOf(type) === 'int' || layoutOf(type) === 'exact';
}
