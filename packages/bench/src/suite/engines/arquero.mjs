// Arquero has no SQL, so each task and its check are spelled out. parquet-wasm reads its files.
import { readFileSync } from 'node:fs';
import { fromArrow, op, rolling } from 'arquero';
import { ParquetFile } from 'parquet-wasm/node';
import { serve } from './serve.mjs';

const grouping = (key) => async (read) => {
  const facts = await read('facts', key, 'quantity', 'price');
  const result = facts
    .groupby(key)
    .rollup({ n: op.count(), total: op.sum('quantity'), mean: op.mean('price') });
  return () =>
    result.rollup({ a: op.count(), b: op.max('n'), c: op.sum('total'), d: op.sum('mean') });
};

const TASKS = {
  'few-groups': grouping('few'),
  'many-groups': grouping('many'),
  'string-groups': grouping('name'),
  async join(read) {
    const facts = await read('facts', 'id', 'price', 'ref');
    const result = facts.join(await read('dimension', 'ref', 'weight', 'label'), 'ref');
    const d = op.max('label');
    return () =>
      result.rollup({ a: op.count(), b: op.sum('id'), c: 'op.sum(d.price * d.weight)', d });
  },
  async sort(read) {
    const result = (await read('facts', 'id', 'name', 'price')).orderby('price', 'id').reify();
    return () => result.slice(7654321, 7654326);
  },
  async window(read) {
    const ordered = (await read('facts', 'id', 'name', 'few')).groupby('name').orderby('id');
    const result = ordered.derive({ place: op.row_number(), soFar: rolling(op.sum('few')) });
    const b = 'op.sum(d.place * (d.id % 10))';
    return () =>
      result
        .ungroup()
        .unorder()
        .rollup({ a: op.count(), b, c: op.sum('soFar') });
  },
};

await serve(({ tables }) => {
  async function read(table, ...columns) {
    const { path } = tables.find(({ name }) => name === table);
    const file = await ParquetFile.fromFile(new Blob([readFileSync(path)]));
    return fromArrow((await file.read({ columns, batchSize: 2 ** 20 })).intoIPCStream());
  }
  return {
    async keep({ name }) {
      const check = await TASKS[name](read);
      return () => check().objects().map(Object.values);
    },
  };
});
