import { invalidArgument } from '../arguments';
import type { Driver } from '../driver';
import type { Lineage } from '../lineage/lineage';
import { refuseInTasks } from '../shared/variable';
import { preview } from '../task/failure';
import type { SparkContext } from './context';
import type { RDD } from './rdd';

/** Links the public objects to what is behind them, so that their types show none of it. */

const lineages = new WeakMap<object, Lineage>();
const rdds = new WeakMap<Lineage, object>();
const drivers = new WeakMap<object, Driver>();
const contexts = new WeakMap<Driver, SparkContext>();
let prototypeOfRDDs: object;

/** `RDD` extends the classes that make RDDs, so they cannot import it. */
export function setRDDPrototype(prototype: object): void {
  prototypeOfRDDs = prototype;
}

export function rddOf<T>(lineage: Lineage): RDD<T> {
  if (rdds.has(lineage)) return rdds.get(lineage) as RDD<T>;
  const rdd: RDD<T> = Object.create(prototypeOfRDDs);
  lineages.set(rdd, lineage);
  rdds.set(lineage, rdd);
  refuseInTasks(rdd, {
    what: 'an RDD',
    advice: 'Only the driver can use RDDs. Use `join`, or `collect` it and broadcast the result.',
    condition: 'RDD_TRANSFORM_ONLY_VALID_ON_DRIVER',
  });
  return rdd;
}

export function lineageOf(rdd: object, method = 'This operation'): Lineage {
  const lineage = lineages.get(rdd);
  if (!lineage) throw invalidArgument(method, 'an RDD', preview(rdd));
  return lineage;
}

export function linkContext(context: SparkContext, driver: Driver): void {
  drivers.set(context, driver);
  contexts.set(driver, context);
  refuseInTasks(context, {
    what: 'the SparkContext',
    advice: 'Only the driver can use it. Read what you need into a variable first.',
    condition: 'CONTEXT_ONLY_VALID_ON_DRIVER',
  });
}

export function driverOf(context: SparkContext): Driver {
  return drivers.get(context)!;
}

export function contextOf(driver: Driver): SparkContext {
  return contexts.get(driver)!;
}
