import { SparkSession, type SparkContext } from '@firesteel/api';
import type { SettingList } from './options';

export function openSession(settings: SettingList): SparkSession {
  const spark = SparkSession.builder.config(Object.fromEntries(settings)).getOrCreate();
  announceJobPage(spark.sparkContext);
  return spark;
}

export function announceJobPage({ uiWebUrl }: SparkContext): void {
  if (uiWebUrl) console.error(`The job page is at ${uiWebUrl}`);
}
