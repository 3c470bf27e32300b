/** The streaming histogram of Ben-Haim and Tom-Tov: when bins run out, the nearest two are joined. */
import type { Exact, Value } from '@firesteel/columnar';
import type { GroupState } from './per-group';

type Bin = readonly [centre: number, height: number];

export class Histogram implements GroupState {
  private bins: Bin[] = [];

  constructor(
    private readonly limit: number,
    private readonly fromDouble: (centre: number) => Value,
  ) {}

  update(value: Exact): void {
    const { bins } = this;
    const centre = Number(value);
    const at = bins.findLastIndex((bin) => bin[0] <= centre);
    if (bins[at]?.[0] === centre) bins[at] = [centre, bins[at][1] + 1];
    else bins.splice(at + 1, 0, [centre, 1]);
    this.trim();
  }

  private trim(): void {
    const { bins } = this;
    const gap = (index: number): number => bins[index + 1][0] - bins[index][0];
    while (bins.length > this.limit) {
      let nearest = 0;
      for (let i = 1; i < bins.length - 1; i++) if (gap(i) < gap(nearest)) nearest = i;
      const [[left, leftHeight], [right, rightHeight]] = bins.slice(nearest, nearest + 2);
      const height = leftHeight + rightHeight;
      const centre = left * (leftHeight / height) + (right / height) * rightHeight;
      bins.splice(nearest, 2, [centre, height]);
    }
  }

  save(): Value {
    return [...this.bins];
  }

  merge(others: Bin[]): void {
    const heights = new Map(this.bins);
    for (const [centre, height] of others) heights.set(centre, (heights.get(centre) ?? 0) + height);
    this.bins = [...heights].sort((a, b) => a[0] - b[0]);
    this.trim();
  }

  result(): Value {
    if (this.bins.length === 0) return null;
    return this.bins.map(([centre, height]) => [this.fromDouble(centre), height]);
  }
}
