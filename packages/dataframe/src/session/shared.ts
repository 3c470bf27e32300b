import type { Settings } from '@firesteel/base';
import { Catalog } from '@firesteel/planner';
import { Warehouse } from '../commands';
import { parser } from '../parser';
import { Caches } from './caches';
import { CommandQueue } from './queue';

/** What a session has in common with those that `newSession` makes from it. */
export class SharedState {
  /** The catalog that was changed last. Its databases are those of every session. */
  catalog = Catalog.empty();
  /** Goes up whenever a table, a setting or a cache may have changed, which outdates analyses. */
  changes = 0;
  readonly warehouse: Warehouse;
  readonly queue = new CommandQueue();
  readonly caches = new Caches();
  /** Settles when the stored tables are in the catalog. */
  readonly started: Promise<void>;

  /** Each session begins with `settings`. */
  constructor(readonly settings: Settings) {
    this.warehouse = new Warehouse(settings, parser);
    this.started = this.queue.add(async () => {
      this.catalog = await this.warehouse.load(this.catalog);
    });
    // Every query awaits this, and reports its failure.
    this.started.catch(() => {});
  }
}
