import { portableClass } from '@firesteel/closure';
import { toExact, type Exact } from '@firesteel/columnar';

/** A `Date` that keeps microseconds. */
export class Timestamp extends Date {
  /** The microseconds past `getTime()`, from 0 to 999. */
  readonly microseconds: number;

  constructor(epochMicroseconds: bigint | number) {
    const total = BigInt(epochMicroseconds);
    const rest = ((total % 1000n) + 1000n) % 1000n;
    super(Number((total - rest) / 1000n));
    this.microseconds = Number(rest);
  }

  /** With six digits after the point if three are too few. */
  override toISOString(): string {
    const text = super.toISOString();
    if (this.microseconds === 0) return text;
    return `${text.slice(0, -1)}${String(this.microseconds).padStart(3, '0')}Z`;
  }
}

portableClass('dataframe.Timestamp', Timestamp);

export function epochMicroseconds(date: Date): Exact {
  const rest = date instanceof Timestamp ? date.microseconds : 0;
  const total = date.getTime() * 1000 + rest;
  if (Number.isSafeInteger(total)) return total;
  return toExact(BigInt(date.getTime()) * 1000n + BigInt(rest));
}
