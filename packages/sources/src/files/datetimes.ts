import { timeZoneOf, type Environment } from '@firesteel/functions';
import type { Options } from '../options';

/** The session's environment, in the zone of the `timeZone` option if there is one. */
export function zonedEnvironment(options: Options, environment: Environment): Environment {
  const timeZone = options.text('timeZone') ?? environment.timeZone;
  timeZoneOf(timeZone);
  return { ...environment, timeZone };
}
