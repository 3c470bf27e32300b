import { Socket } from 'node:net';
import { isMainThread } from 'node:worker_threads';

/** Travels as a value: were this file run again in a worker, it would be false there. */
export const loadedByProgram = isMainThread;
export const socket = new Socket();
export const FIELD = /"[^"]*"|[^,]+/g;

export function isEven(n: number): boolean {
  return n === 0 || isOdd(n - 1);
}

function isOdd(n: number): boolean {
  return n !== 0 && isEven(n - 1);
}

export class Shape {
  static unit = 'cm';
  describe(): string {
    return `${this.area} ${Shape.unit}`;
  }
  get area(): number {
    return 0;
  }
}

export function failOn(n: number): number {
  if (n === 2) throw new RangeError('two is too many');
  return n;
}
