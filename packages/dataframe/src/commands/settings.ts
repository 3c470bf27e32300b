import { declaredSettings, redactValue, SparkError } from '@firesteel/base';
import type { QueryNode, ResetNode, SetNode } from '@firesteel/planner';
import type { CommandHost } from './host';
import { resultOf } from './results';
import { WAREHOUSE_DIR } from './warehouse';

export function setOrShowSetting({ key, value, verbose }: SetNode, host: CommandHost): QueryNode {
  const row = (name: string): string[] => {
    const text = host.settings.text(name);
    if (text === undefined) return [name, '<undefined>'];
    return [name, redactValue(name, text)];
  };
  if (key !== undefined && value !== undefined) {
    refuseIfFixed(key);
    host.settings = host.settings.with(key, value);
  }
  if (verbose) {
    const settings = declaredSettings().sort((a, b) => (a.key < b.key ? -1 : 1));
    const rows = settings.map((setting) => [...row(setting.key), setting.description]);
    return resultOf(['key', 'value', 'meaning'], rows);
  }
  const keys = key === undefined ? host.settings.entries().map(([name]) => name) : [key];
  return resultOf(['key', 'value'], keys.sort().map(row));
}

/** With no key, resets all that `SET` can change. */
export function resetSetting({ key }: ResetNode, host: CommandHost): void {
  if (key !== undefined) refuseIfFixed(key);
  const keys = key === undefined ? host.settings.entries().map(([name]) => name) : [key];
  for (const name of keys) {
    if (!isFixed(name)) host.settings = host.settings.without(name);
  }
}

/** Whether a setting is read only once, as the session starts. */
export function isFixed(key: string): boolean {
  return key === WAREHOUSE_DIR.key || /^spark\.(?!sql\.|hadoop\.|files\.)/.test(key);
}

export function refuseIfFixed(key: string): void {
  if (!isFixed(key)) return;
  throw new SparkError(
    key === WAREHOUSE_DIR.key ? 'CANNOT_MODIFY_STATIC_CONFIG' : 'CANNOT_MODIFY_CONFIG',
    `\`${key}\` cannot change in a running session. Give it to SparkSession.builder.config.`,
  );
}
