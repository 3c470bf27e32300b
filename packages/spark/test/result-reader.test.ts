import { Binary, Int32, Table, vectorFromArray } from 'apache-arrow';
import { expect, test } from 'vitest';
import { serializeRecords } from '@firesteel/closure';
import { Target } from '../src/rows';
import { Spool } from '../src/spool';
import { ResultReader } from '../src/stage/result-reader';

const ending = Buffer.from(serializeRecords([{ status: 'succeeded', resultBlocks: 2 }]));
const rowsOf = (task: number) => [
  { task, target: Target.Result, data: '+AQID' },
  { task, target: Target.Result, data: '.BA==' },
  { task, target: Target.Result, data: '.BQ==' },
  { task, target: Target.Ending, data: `.${ending.toString('base64')}` },
  { task, target: Target.Marker, data: '.' },
];

/** Each row comes in a batch of its own. */
function read(rows) {
  const ended: unknown[] = [];
  const reader = new ResultReader(new Spool(() => 'unused'), (task, { blocks }) =>
    ended.push([task, [...blocks].map((block) => [...block])]),
  );
  for (const { task, target, data } of rows) {
    const columns = {
      target: vectorFromArray([target], new Int32()),
      writer: vectorFromArray([task], new Int32()),
      data: vectorFromArray([Buffer.from(data)], new Binary()),
    };
    reader.read(new Table(columns));
  }
  return ended;
}

test('blocks are joined from their rows', () => {
  const blocks = [[1, 2, 3, 4], [5]];
  expect(read([...rowsOf(0), ...rowsOf(1)])).toEqual([
    [0, blocks],
    [1, blocks],
  ]);
});

test.each([1, 2, 3, 4])('a task whose output stops after %i rows gives nothing', (count) => {
  const cut = rowsOf(0).slice(0, count);
  expect(read(cut)).toEqual([]);
  expect(() => read([...cut, ...rowsOf(1)])).toThrow('TASK_OUTPUT_INCOMPLETE');
});

test('a missing block is noticed', () => {
  expect(() => read(rowsOf(0).toSpliced(2, 1))).toThrow('TASK_OUTPUT_INCOMPLETE');
});
