/** Central moments in one pass, by the updates of Welford and Pébay, which do not cancel. */
import type { Value } from '@firesteel/columnar';
import type { Accumulator } from '../../definition';
import { grown } from './growth';

/** `m2` is the sum of squared distances from the mean, `m3` of cubed ones, and so on. */
export interface Moments {
  readonly count: number;
  readonly m2: number;
  readonly m3: number;
  readonly m4: number;
}

/** The count, the mean, and `m2` to `m4`. */
export const MOMENT_PARTS = 5;

export class CentralMoments implements Accumulator {
  private state: Float64Array = new Float64Array(0);
  /** Each group's first value. Means are kept relative to it, so that a large offset costs no digits. */
  private origins: Float64Array = new Float64Array(0);

  /** `finish` is not called for an empty group. */
  constructor(private readonly finish: (moments: Moments) => Value) {}

  resize(groups: number): void {
    this.state = grown(this.state, MOMENT_PARTS * groups);
    this.origins = grown(this.origins, groups);
  }

  update(group: number, value: number): void {
    const { state } = this;
    const at = MOMENT_PARTS * group;
    if (state[at] === 0) this.origins[group] = value;
    const delta = value - this.origins[group] - state[at + 1];
    const step = delta / ++state[at];
    state[at + 1] += step;
    const m2 = (state[at + 2] += delta * (delta - step));
    const m3 = (state[at + 3] += delta * (delta * delta - step * step) - 3 * step * m2);
    const cubes = delta * delta * delta - step * step * step;
    state[at + 4] += delta * cubes - 4 * step * m3 - 6 * step * step * m2;
  }

  save(group: number, part: number): number {
    return this.state[MOMENT_PARTS * group + part] + (part === 1 ? this.origins[group] : 0);
  }

  merge(group: number, count: number, mean: number, m2: number, m3: number, m4: number): void {
    if (count === 0) return;
    const { state } = this;
    const at = MOMENT_PARTS * group;
    const own = this.moments(group);
    if (own.count === 0) {
      this.origins[group] = mean;
      return state.set([count, 0, m2, m3, m4], at);
    }

    const delta = mean - this.origins[group] - state[at + 1];
    const step = delta / (own.count + count);
    const cross = delta * step * own.count * count;
    state[at] += count;
    state[at + 1] += step * count;
    state[at + 2] += m2 + cross;
    state[at + 3] +=
      m3 + cross * step * (own.count - count) + 3 * step * (own.count * m2 - count * own.m2);
    state[at + 4] +=
      m4 +
      cross * step * step * (own.count ** 2 - own.count * count + count ** 2) +
      6 * step * step * (own.count ** 2 * m2 + count ** 2 * own.m2) +
      4 * step * (own.count * m3 - count * own.m3);
  }

  private moments(group: number): Moments {
    const { state } = this;
    const at = MOMENT_PARTS * group;
    return { count: state[at], m2: state[at + 2], m3: state[at + 3], m4: state[at + 4] };
  }

  result(group: number): Value {
    const moments = this.moments(group);
    return moments.count === 0 ? null : this.finish(moments);
  }
}

/** Of pairs (y, x). `xy` is the sum of the products of their distances from their means. */
export interface PairMoments {
  readonly count: number;
  readonly meanY: number;
  readonly meanX: number;
  readonly yy: number;
  readonly xx: number;
  readonly xy: number;
}

/** The members of `PairMoments`, in order. */
export const PAIR_PARTS = 6;

export class CoMoments implements Accumulator {
  private state: Float64Array = new Float64Array(0);

  /** `finish` is not called for an empty group. */
  constructor(private readonly finish: (moments: PairMoments) => Value) {}

  resize(groups: number): void {
    this.state = grown(this.state, PAIR_PARTS * groups);
  }

  update(group: number, y: number, x: number): void {
    const { state } = this;
    const at = PAIR_PARTS * group;
    const count = ++state[at];
    const deltaY = y - state[at + 1];
    const deltaX = x - state[at + 2];
    const meanY = (state[at + 1] += deltaY / count);
    const meanX = (state[at + 2] += deltaX / count);
    state[at + 3] += deltaY * (y - meanY);
    state[at + 4] += deltaX * (x - meanX);
    state[at + 5] += deltaY * (x - meanX);
  }

  save(group: number, part: number): number {
    return this.state[PAIR_PARTS * group + part];
  }

  merge(group: number, ...parts: number[]): void {
    const [count, meanY, meanX, yy, xx, xy] = parts;
    if (count === 0) return;
    const { state } = this;
    const at = PAIR_PARTS * group;
    if (state[at] === 0) return state.set(parts, at);

    const share = count / (state[at] + count);
    const weight = state[at] * share;
    const deltaY = meanY - state[at + 1];
    const deltaX = meanX - state[at + 2];
    state[at] += count;
    state[at + 1] += deltaY * share;
    state[at + 2] += deltaX * share;
    state[at + 3] += yy + deltaY * deltaY * weight;
    state[at + 4] += xx + deltaX * deltaX * weight;
    state[at + 5] += xy + deltaY * deltaX * weight;
  }

  result(group: number): Value {
    const at = PAIR_PARTS * group;
    const [count, meanY, meanX, yy, xx, xy] = this.state.subarray(at, at + PAIR_PARTS);
    return count === 0 ? null : this.finish({ count, meanY, meanX, yy, xx, xy });
  }
}
