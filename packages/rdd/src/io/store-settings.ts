/** How a context's settings for S3 and HDFS reach the filesystem, on the driver and in tasks. */
import type { Settings } from '@firesteel/base';
import {
  findStoreSettingsWith,
  hasUsedRemoteStore,
  storeSettingsOf,
  type StoreSettings,
} from '@firesteel/filesystem';
import type { SparkContext } from '../api/context';
import { driverOf } from '../api/handles';
import type { Driver } from '../driver';
import { Action } from '../scheduler/action';

/** A session's settings take the place of its context's, since they can change. */
const sessionSettings = new WeakMap<Driver, Settings>();

function settingsOf(driver: Driver): StoreSettings {
  return storeSettingsOf(sessionSettings.get(driver) ?? driver.settings);
}

/** Outside any action, the settings of this driver apply from now on. */
export function serveStoreSettings(driver: Driver): void {
  findStoreSettingsWith(() => settingsOf(Action.current()?.driver ?? driver));
}

export function useSessionStoreSettings(context: SparkContext, settings: Settings): void {
  sessionSettings.set(driverOf(context), settings);
  serveStoreSettings(driverOf(context));
}

export function storeSettingsForTasks(driver: Driver): StoreSettings | undefined {
  return hasUsedRemoteStore() ? settingsOf(driver) : undefined;
}
