import { Settings } from '@firesteel/base';
import { withoutSecrets } from '../driver';
import { APP_NAME, MASTER } from '../settings';

type Entries = Iterable<readonly [string, string | number | boolean]>;

/** Settings for a new `SparkContext`. A `spark.` key that Firesteel does not know is refused. */
export class SparkConf {
  private settings = new Settings();

  /** Sets a value. An unknown `spark.` key or an invalid value is refused. */
  set(key: string, value: string | number | boolean): this {
    this.settings = this.settings.with(key, value);
    return this;
  }

  /** Sets a value, unless the key has been set. */
  setIfMissing(key: string, value: string | number | boolean): this {
    return this.contains(key) ? this : this.set(key, value);
  }

  /** Sets several values. */
  setAll(entries: Entries): this {
    for (const [key, value] of entries) this.set(key, value);
    return this;
  }

  /** Sets `spark.master`, which says where tasks run. */
  setMaster(master: string): this {
    return this.set(MASTER.key, master);
  }

  /** Sets `spark.app.name`. */
  setAppName(name: string): this {
    return this.set(APP_NAME.key, name);
  }

  /** The value that was set, or else `defaultValue` or `null`. */
  get(key: string): string | null;
  get<D>(key: string, defaultValue: D): string | D;
  get(key: string, defaultValue: unknown = null): unknown {
    return this.contains(key) ? this.settings.text(key) : defaultValue;
  }

  /** Whether the key has been set. */
  contains(key: string): boolean {
    return this.getAll().some(([name]) => name === key);
  }

  /** The keys that have been set, with their values. */
  getAll(): [string, string][] {
    return this.settings.entries();
  }

  /** A `key=value` line for each setting. */
  toDebugString(): string {
    return this.getAll()
      .map(([key, value]) => `${key}=${key === MASTER.key ? withoutSecrets(value) : value}`)
      .join('\n');
  }
}
