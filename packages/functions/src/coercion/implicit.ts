/** The casts that a function's arguments get without being asked for. */
import {
  arrayType,
  dayTimeType,
  decimalType,
  DOUBLE,
  INT,
  isIntegral,
  isNumeric,
  mapType,
  sameType,
  structType,
  TIMESTAMP,
  VOID,
  yearMonthType,
  type DataType,
} from '@firesteel/columnar';
import { sqlTypeName } from '../binding/errors';
import { canStore } from './castability';
import { decimalFor, isAtomic } from './common-type';

export type TypeFamily =
  | 'any'
  | 'numeric'
  | 'integral'
  | 'decimal'
  | 'anyTimestamp'
  | 'yearMonth'
  | 'dayTime'
  | 'array'
  | 'map'
  | 'struct';

/** What a parameter takes. In a list, an argument that fits none as it is gets the first cast. */
export type Expected = DataType | TypeFamily | readonly (DataType | TypeFamily)[];

interface Family {
  readonly label: string;
  /** By default, the family holds the types whose kind is its name. */
  readonly holds?: (type: DataType) => boolean;
  /** The type that an untyped NULL gets. */
  readonly usual: DataType;
  /** Which other types are cast to `usual`. */
  readonly adopts?: readonly DataType['kind'][];
}

const FAMILIES: Record<TypeFamily, Family> = {
  any: { label: 'any value', holds: () => true, usual: VOID },
  numeric: { label: 'a number', holds: isNumeric, usual: DOUBLE, adopts: ['string'] },
  integral: { label: 'an integer', holds: isIntegral, usual: INT },
  decimal: { label: 'a DECIMAL', usual: decimalType(38, 18), adopts: ['string'] },
  anyTimestamp: {
    label: 'a timestamp',
    holds: ({ kind }) => kind === 'timestamp' || kind === 'timestamp_ntz',
    usual: TIMESTAMP,
    adopts: ['string', 'date'],
  },
  yearMonth: { label: 'a year-month interval', usual: yearMonthType() },
  dayTime: { label: 'a day-time interval', usual: dayTimeType() },
  array: { label: 'an ARRAY', usual: arrayType(VOID) },
  map: { label: 'a MAP', usual: mapType(VOID, VOID) },
  struct: { label: 'a STRUCT', usual: structType([]) },
};

function choices(expected: Expected): (DataType | TypeFamily)[] {
  return [expected].flat();
}

/** Whether the type is as expected with no cast. */
export function accepts(expected: Expected, type: DataType): boolean {
  return choices(expected).some((choice) => {
    if (typeof choice !== 'string') return sameType(choice, type);
    return FAMILIES[choice].holds?.(type) ?? type.kind === choice;
  });
}

/** The type to cast an argument to, which may be its own, or undefined if it does not fit. */
export function implicitCast(from: DataType, expected: Expected): DataType | undefined {
  if (accepts(expected, from)) return from;
  return choices(expected)
    .map((choice) => castToChoice(from, choice))
    .find((type) => type !== undefined);
}

function castToChoice(from: DataType, choice: DataType | TypeFamily): DataType | undefined {
  if (typeof choice !== 'string') {
    const isParsed = from.kind === 'string' && isAtomic(choice);
    return isParsed || canStore(from, choice) ? choice : undefined;
  }
  if (choice === 'decimal' && isNumeric(from)) return decimalFor(from);
  const { usual, adopts } = FAMILIES[choice];
  return from.kind === 'void' || adopts?.includes(from.kind) ? usual : undefined;
}

export function describeExpected(expected: Expected): string {
  return choices(expected)
    .map((choice) => (typeof choice === 'string' ? FAMILIES[choice].label : sqlTypeName(choice)))
    .join(' or ');
}
