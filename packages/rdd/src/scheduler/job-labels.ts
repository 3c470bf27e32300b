import { AsyncLocalStorage } from 'node:async_hooks';

export interface Labels {
  readonly group?: string;
  readonly description?: string;
}

/** What `setJobGroup` and `setJobDescription` have set. Each async context has its own. */
export class JobLabels {
  private readonly storage = new AsyncLocalStorage<Labels>();

  get current(): Labels {
    return this.storage.getStore() ?? {};
  }

  /** For the rest of the current context, and for those that it starts. */
  set(changes: Labels): void {
    this.storage.enterWith({ ...this.current, ...changes });
  }

  close(): void {
    this.storage.disable();
  }
}
