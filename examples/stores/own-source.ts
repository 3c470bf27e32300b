// A data source of your own: a folder of ledgers, one JSON file for each month.
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { randomUUID } from 'node:crypto';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SparkSession } from 'firesteel';

const spark = SparkSession.builder.getOrCreate();

spark.dataSource.register({
  name: 'ledger',
  schema: () => 'month STRING, payee STRING, cents INT',

  reader({ options, filters }) {
    const folder = options.get('path')!;
    // Filters only save work. The query applies them too, so ignore any that you like.
    const wanted = filters.find(({ column, operator }) => column === 'month' && operator === 'in');
    return {
      // On the driver: one task for each month.
      partitions: () =>
        readdirSync(folder)
          .filter((name) => name.endsWith('.json'))
          .filter((name) => wanted?.values.includes(name.slice(0, 7)) ?? true),
      // In a task. It may be a generator, and may be async.
      read: (name: string) => JSON.parse(readFileSync(join(folder, name), 'utf8')),
    };
  },

  writer({ options, overwrite }) {
    if (overwrite) throw new Error('A ledger is only ever added to.');
    const folder = options.get('path')!;
    const drafts = join(folder, `drafts-${randomUUID()}`);
    mkdirSync(drafts, { recursive: true });
    return {
      // In a task, which may run twice. So write drafts, and tell the driver their names.
      async write(rows) {
        const months = new Map<unknown, unknown[]>();
        for await (const row of rows) {
          if (!months.has(row.month)) months.set(row.month, []);
          months.get(row.month)!.push(row);
        }
        return Array.from(months, ([month, entries]) => {
          const name = `${month}-${randomUUID()}.json`;
          writeFileSync(join(drafts, name), JSON.stringify(entries));
          return name;
        });
      },
      // On the driver, with the names from the attempts that counted.
      commit(names: string[][]) {
        for (const name of names.flat()) renameSync(join(drafts, name), join(folder, name));
        rmSync(drafts, { recursive: true });
      },
      abort: () => rmSync(drafts, { recursive: true }),
    };
  },
});

const path = mkdtempSync(join(tmpdir(), 'ledger-'));
await spark.sql(`CREATE TEMPORARY VIEW payments USING ledger OPTIONS (path '${path}')`);
await spark.sql(`INSERT INTO payments VALUES
  ('2025-01', 'bakery', 450), ('2025-02', 'bakery', 300), ('2025-02', 'florist', 2500)`);

await spark.read.format('ledger').load(path).filter("month = '2025-02'").orderBy('payee').show();

await spark.stop();
rmSync(path, { recursive: true });
