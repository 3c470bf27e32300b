import { inspect } from 'node:util';
import { SparkError } from '@firesteel/base';
import { portableClass } from '@firesteel/closure';

const DECIMAL_TEXT = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i;

/** An exact decimal number. It carries a value in and out; SQL does the arithmetic. */
export class Decimal {
  /** The digits without the point: 150 for 1.50. */
  readonly unscaled: bigint;
  /** The number of digits after the point. */
  readonly scale: number;

  /** `new Decimal('1.50')`. A number stands for the digits that it prints as. */
  constructor(value: string | number | bigint) {
    const match = DECIMAL_TEXT.exec(String(value).trim());
    if (!match) {
      const reason = `'${String(value)}' is not a decimal number. Write one such as '-12.50'.`;
      throw new SparkError('CANNOT_PARSE_DECIMAL', reason);
    }
    const [, sign, whole, fraction = '', exponent = '0'] = match;
    const scale = fraction.length - Number(exponent);
    this.unscaled = BigInt(sign + whole + fraction + '0'.repeat(Math.max(0, -scale)));
    this.scale = Math.max(0, scale);
  }

  /** The nearest number. */
  toNumber(): number {
    return Number(this.toString());
  }

  toString(): string {
    const { unscaled, scale } = this;
    const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, '0');
    const text = scale === 0 ? digits : `${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
    return unscaled < 0n ? `-${text}` : text;
  }

  toJSON(): string {
    return this.toString();
  }

  /** @internal */
  [inspect.custom](): string {
    return `Decimal('${this.toString()}')`;
  }
}

portableClass('dataframe.Decimal', Decimal);

/** The number of digits before the point. */
export function wholeDigits({ unscaled, scale }: Decimal): number {
  return Math.max(0, String(unscaled < 0n ? -unscaled : unscaled).length - scale);
}
