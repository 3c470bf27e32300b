import { Settings } from '@firesteel/base';
import { expectString } from '../arguments';
import { expectConfigValue, type ConfigValue } from './conf';
import type { SparkSession } from './session';

/** Collects the settings of a session: `SparkSession.builder`. */
export class SparkSessionBuilder {
  /** @internal */
  private settings = new Settings();

  /** @internal */
  constructor(/** @internal */ private readonly open: (settings: Settings) => SparkSession) {}

  /** Where tasks run: `local`, `local[4]`, or by default `local[*]`, a thread for each core. */
  master(url: string): this {
    return this.config('spark.master', expectString('master', url));
  }

  /** Sets the program's name. */
  appName(name: string): this {
    return this.config('spark.app.name', expectString('name', name));
  }

  /** A `spark.` key that Firesteel does not have is refused. */
  config(key: string, value: ConfigValue): this;
  config(settings: Readonly<Record<string, ConfigValue>>): this;
  config(keyOrSettings: string | Readonly<Record<string, ConfigValue>>, value?: ConfigValue): this {
    const entries =
      typeof keyOrSettings === 'string'
        ? [[keyOrSettings, value] as const]
        : Object.entries(keyOrSettings);
    for (const [key, given] of entries) {
      this.settings = this.settings.with(key, expectConfigValue(key, given));
    }
    return this;
  }

  /** The running session, with those of these settings that can still change, or else a new one. */
  getOrCreate(): SparkSession {
    return this.open(this.settings);
  }
}
