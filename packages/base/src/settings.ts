import { SparkError } from './errors';
import { didYouMean } from './suggestions';

/** One configuration key. Each package declares its own with `defineSetting`. */
export interface Setting<T> {
  /** One that ends in `.*` stands for every key that starts like it. */
  readonly key: string;
  readonly description: string;
  /** The text that applies when the key is not set. Without one, the setting reads as `undefined`. */
  readonly fallback?: string;
  /** Throws an `Error` that says what is expected. */
  parse(text: string): T;
}

const declared = new Map<string, Setting<unknown>>();

export function defineSetting<T>(setting: Setting<T> & { fallback: string }): Setting<T>;
export function defineSetting<T>(setting: Setting<T>): Setting<T | undefined>;
export function defineSetting<T>(setting: Setting<T>): Setting<T> {
  declared.set(setting.key, setting);
  return setting;
}

export function declaredSettings(): Setting<unknown>[] {
  return [...declared.values()];
}

/** An immutable set of configuration values. Keys outside `spark.` are free for users' own use. */
export class Settings {
  private readonly values: ReadonlyMap<string, string>;

  constructor(entries: Iterable<readonly [string, string]> = []) {
    this.values = new Map(entries);
  }

  /** A copy with one more value. An unknown `spark.` key or an invalid value is refused. */
  with(key: string, value: string | number | boolean): Settings {
    const setting = declared.get(key) ?? familyOf(key);
    if (!setting && key.startsWith('spark.')) {
      throw new SparkError(
        'SQL_CONF_NOT_FOUND',
        `Firesteel has no setting \`${key}\`.${didYouMean(key, declared.keys())}`,
      );
    }
    if (setting) parseChecked(setting, String(value));
    return new Settings([...this.values, [key, String(value)]]);
  }

  without(key: string): Settings {
    return new Settings(this.entries().filter(([name]) => name !== key));
  }

  get<T>(setting: Setting<T>): T {
    const text = this.values.get(setting.key) ?? setting.fallback;
    return (text === undefined ? undefined : parseChecked(setting, text)) as T;
  }

  /** The value as it was given, or the setting's default. */
  text(key: string): string | undefined {
    return this.values.get(key) ?? declared.get(key)?.fallback;
  }

  /** The values that were set. */
  entries(): [string, string][] {
    return [...this.values];
  }
}

function familyOf(key: string): Setting<unknown> | undefined {
  const family = declaredSettings().find((setting) => {
    return setting.key.endsWith('.*') && key.startsWith(setting.key.slice(0, -1));
  });
  return family && { ...family, key };
}

function parseChecked<T>(setting: Setting<T>, text: string): T {
  try {
    return setting.parse(text);
  } catch (error) {
    if (error instanceof SparkError) throw error;
    throw new SparkError(
      'INVALID_CONF_VALUE.TYPE_MISMATCH',
      `'${text}' is not valid for \`${setting.key}\`: ${(error as Error).message}`,
    );
  }
}

export function parseBoolean(text: string): boolean {
  const word = text.trim().toLowerCase();
  if (word !== 'true' && word !== 'false') throw new Error('expected true or false.');
  return word === 'true';
}

export function parsePositiveInteger(text: string): number {
  if (!/^\s*0*[1-9]\d{0,14}\s*$/.test(text)) throw new Error('expected a whole number above 0.');
  return Number(text);
}

/** Reads a size such as `512m` or `2gb`. A bare number counts bytes, and may be negative. */
export function parseByteSize(text: string): number {
  const match = /^\s*(-?\d+)\s*([kmgt]?)b?\s*$/i.exec(text);
  if (!match) throw new Error('expected a size such as 512m or 2g.');
  return Number(match[1]) * 1024 ** ['', 'k', 'm', 'g', 't'].indexOf(match[2].toLowerCase());
}
