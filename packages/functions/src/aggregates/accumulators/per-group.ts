import { arrayType, field, structType, type DataType, type Value } from '@firesteel/columnar';
import type { Accumulator } from '../../definition';

/** An `Accumulator` for one group. */
export interface GroupState {
  update(...args: never[]): void;
  save(part: number): Value;
  merge(...parts: never[]): void;
  result(): Value;
}

/** An object for each group: for aggregates whose state grows, or that are seldom hot. */
export class PerGroup implements Accumulator {
  private readonly states: GroupState[] = [];

  constructor(private readonly create: () => GroupState) {}

  /** Room is made ahead of need, so states are created on first use. */
  resize(): void {}

  private state(group: number): GroupState {
    return (this.states[group] ??= this.create());
  }

  update(group: number, ...args: never[]): void {
    this.state(group).update(...args);
  }

  save(group: number, part: number): Value {
    return this.state(group).save(part);
  }

  merge(group: number, ...parts: never[]): void {
    this.state(group).merge(...parts);
  }

  result(group: number): Value {
    return this.state(group).result();
  }
}

/** The type of a saved list of rows. */
export function rowsType(columns: readonly DataType[]): DataType {
  return arrayType(structType(columns.map((type, i) => field(`_${i + 1}`, type))));
}
