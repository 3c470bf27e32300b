import { inspect } from 'node:util';
import { SparkContext, SparkSession } from '@firesteel/api';

/** Most of these classes are exported only as types. The bundler may put `_` before a name. */
const SHARED_VARIABLE = /^_?Driver(Broadcast|Accumulator)$/;
const HALFWAY =
  /^_?(DataFrame[A-Z]\w+|GroupedData|RuntimeConfig|WindowSpec|(UDT?F|DataSource)Registration)$/;

/** A line for one of the engine's objects, whose fields would be pages of its state. */
export function summaryOf(value: unknown): string | undefined {
  if (value instanceof SparkContext) return `SparkContext ${about(value)}`;
  if (value instanceof SparkSession) return `SparkSession ${about(value.sparkContext)}`;
  if (typeof value !== 'object' || value === null) return undefined;
  const className = String(Object.getPrototypeOf(value)?.constructor?.name);
  const variable = SHARED_VARIABLE.exec(className)?.[1];
  if (variable) return `${variable} ${inspect({ value: Reflect.get(value, 'value') })}`;
  const isCatalog = value === SparkSession.getActiveSession()?.catalog;
  const name = isCatalog ? 'Catalog' : HALFWAY.exec(className)?.[1];
  return name && `${name} (Tab after a dot lists its methods)`;
}

function about({ master, appName, uiWebUrl }: SparkContext): string {
  return inspect({ master, appName, ...(uiWebUrl && { uiWebUrl }) });
}
