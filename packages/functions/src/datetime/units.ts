/** Adding and counting a named unit of time. */
import { SparkError } from '@firesteel/base';
import { BIGINT, STRING, TIMESTAMP, type Exact } from '@firesteel/columnar';
import { scalar } from '../binding/declare';
import { quoted } from '../binding/errors';
import type { Argument, ScalarDefinition } from '../definition';
import { CALENDAR_UNITS, type CalendarInterval, type CalendarUnit } from '../intervals/text';
import { divideTruncated, multiplyExact, subtractExact } from '../numbers/exact';
import { addToTimestamp } from './arithmetic';
import { civilFromDays } from './calendar';
import { checkTimestamp, DAY, daysOf, timeOfDay } from './micros';
import { zoneFor } from './time-zone';

const UNIT = { name: 'unit', type: STRING, constant: true };
const UNIT_NAMES =
  'YEAR, QUARTER, MONTH, WEEK, DAY, HOUR, MINUTE, SECOND, MILLISECOND or MICROSECOND';

function unitOf(name: string, { constant }: Argument): CalendarUnit {
  const word = String(constant?.value).toLowerCase();
  if (word === 'quarter') return { part: 'months', size: 3 };
  const unit = CALENDAR_UNITS.get(word === 'dayofyear' && name === 'timestampadd' ? 'day' : word);
  if (unit) return unit;
  throw new SparkError(
    'INVALID_PARAMETER_VALUE.DATETIME_UNIT',
    `${quoted(word)} is not a unit of \`${name}\`. Use ${UNIT_NAMES}.`,
  );
}

/** A count of months or days too big to be exact overflows the timestamp anyway. */
function intervalOf(count: Exact, { part, size }: CalendarUnit): CalendarInterval {
  const amount = multiplyExact(count, size);
  if (part === 'microseconds') return [0, 0, amount];
  return part === 'months' ? [Number(amount), 0, 0] : [0, Number(amount), 0];
}

/** Takes local times. A month is whole once the day and the time of day come round again. */
function wholeMonths(start: Exact, end: Exact): number {
  const [from, to] = [daysOf(start), daysOf(end)];
  const isShort = Math.sign(timeOfDay(end) - timeOfDay(start)) === -Math.sign(to - from);
  const ordinal = (days: number): number => {
    const { year, month, day } = civilFromDays(days);
    return (year * 12 + month) * 32 + day;
  };
  return Math.trunc((ordinal(isShort ? to - Math.sign(to - from) : to) - ordinal(from)) / 32);
}

/** The kernels do not read the unit again, so they take it as `Utf8`, which is not decoded. */
export const unitFunctions: readonly ScalarDefinition[] = [
  scalar({
    name: 'timestampadd',
    aliases: ['timestamp_add'],
    parameters: [
      UNIT,
      { name: 'count', type: BIGINT },
      { name: 'timestamp', type: 'anyTimestamp' },
    ],
    description: `Adds a count of a unit to a timestamp: ${UNIT_NAMES}.`,
    examples: [{ sql: "timestampadd(WEEK, 2, '2024-11-05 17:45')", result: '2024-11-19 17:45:00' }],
    display: (args) => `timestampadd(${args.join(', ')})`,
    bind({ inputs: [, , returns], args, environment }) {
      const [unit, zone] = [unitOf('timestampadd', args[0]), zoneFor(returns, environment)];
      const run = (_: unknown, count: Exact, instant: Exact): Exact =>
        addToTimestamp(instant, intervalOf(count, unit), zone);
      return { returns, run, takesUtf8: true };
    },
  }),
  scalar({
    name: 'timestampdiff',
    aliases: ['timestamp_diff'],
    parameters: [UNIT, { name: 'start', type: TIMESTAMP }, { name: 'end', type: TIMESTAMP }],
    description: `The whole units by the wall clock from \`start\` to \`end\`: ${UNIT_NAMES}.`,
    examples: [{ sql: "timestampdiff(YEAR, '1990-06-15', '2024-06-14')", result: '33' }],
    display: (args) => `timestampdiff(${args.join(', ')})`,
    bind({ args, environment }) {
      const { part, size } = unitOf('timestampdiff', args[0]);
      const zone = zoneFor(TIMESTAMP, environment);
      const run = (_: unknown, start: Exact, end: Exact): Exact => {
        const [from, to] = [zone.toLocal(start), zone.toLocal(end)];
        const amount = part === 'months' ? wholeMonths(from, to) : subtractExact(to, from);
        return checkTimestamp(divideTruncated(amount, part === 'days' ? size * DAY : size));
      };
      return { returns: BIGINT, run, takesUtf8: true };
    },
  }),
];
