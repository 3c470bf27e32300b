/** Which casts exist: when a query asks for one, and when a value is stored in a column. */
import { childTypes, isIntegral, isNumeric, type DataType } from '@firesteel/columnar';
import { sqlTypeName, typeMismatch } from '../binding/errors';
import { isAnsiInterval, isAtomic, isDatetime } from './common-type';

type Rule = (from: DataType, to: DataType) => boolean;

/** For two types of one kind: whether `rule` holds for their elements, entries or fields. */
function holdsInside(from: DataType, to: DataType, rule: Rule): boolean {
  const [sources, targets] = [childTypes(from), childTypes(to)];
  return sources.length === targets.length && sources.every((type, i) => rule(type, targets[i]));
}

function isExactNumeric(type: DataType): boolean {
  return isIntegral(type) || type.kind === 'decimal';
}

export function canCast(from: DataType, to: DataType): boolean {
  if (from.kind === 'void' || to.kind === 'string') return true;
  if (from.kind === to.kind) return holdsInside(from, to, canCast);
  if (from.kind === 'string') return isAtomic(to) || to.kind === 'interval';
  if (isDatetime(from)) return isDatetime(to) || (from.kind === 'timestamp' && isNumeric(to));
  if (isAnsiInterval(from)) return isExactNumeric(to);
  if (isAnsiInterval(to)) return isExactNumeric(from);
  if (from.kind === 'boolean') return isNumeric(to);
  return isNumeric(from) && (isNumeric(to) || to.kind === 'boolean' || to.kind === 'timestamp');
}

export function expectCastable(from: DataType, to: DataType): void {
  if (canCast(from, to)) return;
  throw typeMismatch(
    'CAST_WITHOUT_SUGGESTION',
    `There is no cast from ${sqlTypeName(from)} to ${sqlTypeName(to)}.`,
  );
}

/** Whether a value may be written to a column of another type with no cast in the query. */
export function canStore(from: DataType, to: DataType): boolean {
  if (from.kind === 'void') return true;
  if (from.kind === to.kind) return holdsInside(from, to, canStore);
  if (to.kind === 'string') return isAtomic(from) || from.kind === 'interval';
  return (isNumeric(from) && isNumeric(to)) || (isDatetime(from) && isDatetime(to));
}

/** Whether the types differ at most in the names of struct fields. */
export function sameShape(a: DataType, b: DataType): boolean {
  if (a.kind !== b.kind) return false;
  return isAtomic(a) ? sqlTypeName(a) === sqlTypeName(b) : holdsInside(a, b, sameShape);
}
