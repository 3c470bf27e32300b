import { SparkError, type Settings } from '@firesteel/base';
import { expectString, wrongArgument } from '../arguments';
import { refuseIfFixed } from '../commands';
import type { SessionState } from './state';

export type ConfigValue = string | number | boolean;
type Change = (settings: Settings) => Settings;

export function expectConfigValue(key: string, value: unknown): ConfigValue {
  if (['string', 'number', 'boolean'].includes(typeof value)) return value as ConfigValue;
  throw wrongArgument(
    'NOT_BOOL_OR_FLOAT_OR_INT_OR_STR',
    key,
    'a string, a number or a boolean',
    value,
  );
}

/** `spark.conf`: the settings of a running session. */
export class RuntimeConfig {
  /** Changes that wait behind commands. `get` sees them already. */
  private readonly waiting: Change[] = [];

  /** @internal */
  constructor(/** @internal */ private readonly state: SessionState) {}

  /** The value as text, or its default. A key that has neither is an error, unless there is a `fallback`. */
  get(key: string): string;
  get<Fallback extends string | null>(key: string, fallback: Fallback): string | Fallback;
  get(key: string, fallback?: string | null): string | null {
    const settings = this.visible();
    const isSet = settings.entries().some(([name]) => name === key);
    const text =
      isSet || fallback === undefined ? settings.text(expectString('key', key)) : fallback;
    if (text !== undefined) return text;
    throw new SparkError('SQL_CONF_NOT_FOUND', `\`${key}\` is not set, and has no default.`);
  }

  /** Changes a setting for later queries. An unknown `spark.` key, or a fixed one, is refused. */
  set(key: string, value: ConfigValue): void {
    this.change(key, (settings) => settings.with(key, expectConfigValue(key, value)));
  }

  /** Returns a setting to its default. */
  unset(key: string): void {
    this.change(key, (settings) => settings.without(key));
  }

  private visible(): Settings {
    return this.waiting.reduce((settings, change) => change(settings), this.state.settings);
  }

  private change(key: string, change: Change): void {
    // Throws here, for a bad key or value, and not later on the queue.
    change(this.visible());
    refuseIfFixed(expectString('key', key));
    this.waiting.push(change);
    void this.state.queue.add(() => {
      this.state.settings = this.waiting.shift()!(this.state.settings);
    });
  }
}
