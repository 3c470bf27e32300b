import type { Snapshot } from './snapshot';

/** Sorts snapshots into groups, such that no object is reached from two groups. */
export class Sharing {
  private readonly firstUser = new Map<object, Snapshot>();
  private readonly groupOf = new Map<Snapshot, Snapshot[]>();

  add(snapshot: Snapshot, objects: readonly object[]): void {
    this.groupOf.set(snapshot, [snapshot]);
    for (const object of objects) {
      const other = this.firstUser.get(object);
      if (other) this.merge(this.groupOf.get(other)!, this.groupOf.get(snapshot)!);
      else this.firstUser.set(object, snapshot);
    }
  }

  groups(): Set<Snapshot[]> {
    return new Set(this.groupOf.values());
  }

  private merge(target: Snapshot[], source: Snapshot[]): void {
    if (target === source) return;
    for (const snapshot of source) {
      target.push(snapshot);
      this.groupOf.set(snapshot, target);
    }
  }
}
