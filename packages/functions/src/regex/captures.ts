/**
 * What is sure of a pattern's groups, learnt while it is read from left to right.
 *
 * Java and JavaScript disagree about a group that took no part. In Java it keeps its text from an
 * earlier round of a repetition, and without one a back reference to it fails. In JavaScript it
 * forgets that text, and the reference matches the empty string.
 */
import { unsupported, type SparkError } from '@firesteel/base';

/** What every match has done by some place in the pattern. */
export interface Progress {
  readonly captured: readonly number[];
  /** A lower bound on the characters consumed. */
  readonly width: number;
}

export class Captures {
  /** Put back an earlier value after any part that a match may skip. */
  progress: Progress = { captured: [], width: 0 };
  /** The groups that some rounds of a repetition may skip. */
  readonly forgetful = new Set<number>();
  private readonly neverEmpty = new Set<number>();
  private readonly guarded = new Set<number>();
  private readonly undecidable = new Set<number>();

  consume(): void {
    this.progress = { ...this.progress, width: this.progress.width + 1 };
  }

  close(group: number, atOpening: Progress): void {
    const { captured, width } = this.progress;
    if (width > atOpening.width) this.neverEmpty.add(group);
    this.progress = { captured: [...captured, group], width };
  }

  /** Notes that the groups from `first` to `last` stand in the repetition that just ended. */
  repeat(first: number, last: number): void {
    const captured = new Set(this.progress.captured);
    for (let group = first; group <= last; group++) {
      if (!captured.has(group)) this.forgetful.add(group);
    }
  }

  /** The source of a back reference that fails if its group took no part. */
  reference(group: number): string {
    const plain = `\\k<g${group}>`;
    if (this.progress.captured.includes(group)) return plain;
    (this.neverEmpty.has(group) ? this.guarded : this.undecidable).add(group);
    // Only a group with no text matches at the end of the input.
    return `(?![\\s\\S]*$${plain})${plain}`;
  }

  /** Refuses the references that JavaScript cannot follow, once all the groups are known. */
  checkReferences(groupCount: number): void {
    const forgotten = [...this.guarded].filter((group) => this.forgetful.has(group));
    const group = [...this.undecidable, ...forgotten].find((each) => each <= groupCount);
    if (group !== undefined) throw skippedGroup(group);
  }
}

export function skippedGroup(group: number): SparkError {
  return unsupported(
    'REGEX_SKIPPED_GROUP',
    `Firesteel cannot tell what Java would hold in group ${group} of this regular expression, ` +
      'since a match may skip it. Rewrite the pattern so that the group always takes part.',
  );
}
