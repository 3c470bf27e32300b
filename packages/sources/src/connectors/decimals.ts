import { decimalType, MAX_PRECISION, type DecimalType, type Exact } from '@firesteel/columnar';
import { fitsPrecision, parseScaled, rescale } from '@firesteel/functions';

/** Spark's type for a store's decimal that has no declared size. */
export const ANY_DECIMAL = decimalType(MAX_PRECISION, 18);

/** The type for a store's decimal, which may have more digits than ours, or a scale outside them. */
export function nearestDecimal(precision: number, scale: number): DecimalType {
  const [whole, fraction] = [Math.max(precision - scale, 0), Math.max(scale, 0)];
  if (whole + fraction <= MAX_PRECISION) return decimalType(whole + fraction, fraction);
  const kept = Math.max(MAX_PRECISION - whole, ANY_DECIMAL.scale);
  return decimalType(MAX_PRECISION, Math.min(fraction, kept));
}

/** Larger exponents fit no decimal, and would be costly to apply. */
const MAX_SHIFT = 1000;

/** The unscaled value of a number's text, if the type holds it without rounding. */
export function exactDecimal(text: string, { precision, scale }: DecimalType): Exact | undefined {
  const given = parseScaled(text);
  if (!given || Math.abs(given.scale) > MAX_SHIFT) return undefined;
  const unscaled = rescale(given.unscaled, given.scale, scale);
  const isExact = given.scale <= scale || rescale(unscaled, scale, given.scale) === given.unscaled;
  return isExact && fitsPrecision(unscaled, precision) ? unscaled : undefined;
}
