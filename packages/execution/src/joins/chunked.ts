/**
 * The join for a table that neither fits in memory nor can be split by key. It is built a chunk at a
 * time, and each chunk meets all the probing rows, which wait on disk with a flag for "has matched".
 */
import { DOUBLE, takeBatch, type Batch, type DoubleVector } from '@firesteel/columnar';
import type { Column } from '@firesteel/planner';
import type { Batches } from '../operators/batches';
import { ASKS_FOR_ANY_MATCH, type ProbeStep } from '../pipeline/spec';
import { Pile } from '../spill/pile';
import type { BatchFile } from '../spill/batch-file';
import type { Room } from '../spill/room';
import { nullColumns, rowsFlagged, type PartitionJoin } from './partition-join';
import { tooManyRows } from './probe';
import { bytesToBuild, type JoinTable } from './table';

/** No column of a plan has this id. */
const ROW_NUMBER: Column = { kind: 'column', id: -Infinity, name: 'row', type: DOUBLE };

export async function* joinInChunks(
  join: PartitionJoin,
  probing: Batches | Iterable<Batch>,
  side: BatchFile,
  room: Room,
): Batches {
  const waiting = room.createFile();
  for await (const batch of probing) waiting.append(numbered(batch, waiting.rows));
  const matched = new Uint8Array(waiting.rows);
  for (const chunk of chunksOf(side, room)) {
    const table = join.tableOf(chunk);
    yield* probeChunk(join, waiting, table, matched);
    yield* join.unmatchedRows(table);
  }
  if (join.step.type === 'inner') return waiting.remove();
  let start = 0;
  for (const { length, columns } of waiting.drain()) {
    const flags = matched.subarray(start, (start += length));
    yield byFlags(join.step, { length, columns: columns.slice(0, -1) }, flags);
  }
}

function numbered({ length, columns }: Batch, first: number): Batch {
  const values = new Float64Array(length).map((_, row) => first + row);
  return { length, columns: [...columns, { layout: 'double', length, nulls: null, values }] };
}

function* chunksOf(side: BatchFile, room: Room): Iterable<Pile> {
  const pile = new Pile();
  for (const page of side.drain()) {
    pile.add(page);
    if (!room.holds(bytesToBuild(pile))) yield pile;
  }
  if (pile.rows > 0) yield pile;
}

/** Flags the rows that match, and gives the pairs if the join has any. */
async function* probeChunk(
  join: PartitionJoin,
  waiting: BatchFile,
  table: JoinTable,
  matched: Uint8Array,
): Batches {
  const givesPairs = !ASKS_FOR_ANY_MATCH.includes(join.step.type);
  const step: ProbeStep = { ...join.step, type: givesPairs ? 'inner' : 'semi' };
  const sink = { kind: 'rows', columns: [...(givesPairs ? join.output : []), ROW_NUMBER] } as const;
  const loop = { input: [...join.input, ROW_NUMBER], steps: [step], sink };
  for await (const { length, columns } of join.run(loop, waiting.pages(), table)) {
    for (const row of (columns.at(-1) as DoubleVector).values) {
      if (matched[row] === 1 && join.step.type === 'single') throw tooManyRows();
      matched[row] = 1;
    }
    if (givesPairs) yield { length, columns: columns.slice(0, -1) };
  }
}

/** What the join gives for probing rows beside their pairs. */
function byFlags({ type, layout }: ProbeStep, batch: Batch, flags: Uint8Array): Batch {
  if (type === 'mark') {
    const { length, columns } = batch;
    return {
      length,
      columns: [...columns, { layout: 'boolean', length, nulls: null, values: flags }],
    };
  }
  const { length, columns } = takeBatch(batch, rowsFlagged(flags, type === 'semi' ? 1 : 0));
  const padding = ASKS_FOR_ANY_MATCH.includes(type) ? [] : nullColumns(layout.columns, length);
  return { length, columns: [...columns, ...padding] };
}
