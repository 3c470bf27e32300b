/** Adding and counting a named unit of time. */
import { SparkError } from '@firesteel/base';
import {
  BIGINT,
  dayTimeType,
  STRING,
  TIMESTAMP,
  yearMonthType,
  type DataType,
  type Exact,
} from '@firesteel/columnar';
import { scalar } from '../binding/declare';
import { quoted } from '../binding/errors';
import type { Argument, ScalarDefinition } from '../definition';
import { CALENDAR_UNITS } from '../intervals/text';
import { divideTruncated, multiplyExact, subtractExact } from '../numbers/exact';
import { addToTimestamp, intervalParts } from './arithmetic';
import { civilFromDays } from './calendar';
import { checkTimestamp, DAY, daysOf, timeOfDay } from './micros';
import { zoneFor } from './time-zone';

/** A unit as an interval: its type, and the months or microseconds in it. */
function unitOf(name: string, { constant }: Argument): { type: DataType; size: number } {
  const word = String(constant?.value).toLowerCase();
  if (word === 'quarter') return { type: yearMonthType(), size: 3 };
  const unit = CALENDAR_UNITS.get(word === 'dayofyear' ? 'day' : word);
  if (!unit) {
    throw new SparkError(
      'INVALID_PARAMETER_VALUE.DATETIME_UNIT',
      `${quoted(word)} is not a unit of \`${name}\`. Use ${UNIT_NAMES}.`,
    );
  }
  const [part, size] = unit;
  if (part === 0) return { type: yearMonthType(), size };
  return { type: dayTimeType(), size: part === 1 ? size * DAY : size };
}

const UNIT_NAMES =
  'YEAR, QUARTER, MONTH, WEEK, DAY, HOUR, MINUTE, SECOND, MILLISECOND or MICROSECOND';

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

const UNIT = { name: 'unit', type: STRING, constant: true };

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
      const { type, size } = unitOf('timestampadd', args[0]);
      const [zone, split] = [zoneFor(returns, environment), intervalParts(type)];
      const run = (_: unknown, count: Exact, instant: Exact): Exact => {
        // Where the amount is too big to be exact, the result overflows anyway.
        const amount = checkTimestamp(multiplyExact(count, size));
        return addToTimestamp(
          instant,
          split(type.kind === 'yearMonth' ? Number(amount) : amount),
          zone,
        );
      };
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
      const { type, size } = unitOf('timestampdiff', args[0]);
      const zone = zoneFor(TIMESTAMP, environment);
      const run = (_: unknown, start: Exact, end: Exact): Exact => {
        const [from, to] = [zone.toLocal(start), zone.toLocal(end)];
        const amount = type.kind === 'yearMonth' ? wholeMonths(from, to) : subtractExact(to, from);
        return checkTimestamp(divideTruncated(amount, size));
      };
      return { returns: BIGINT, run, takesUtf8: true };
    },
  }),
];
