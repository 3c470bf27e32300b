import type { Step } from '../refusal';
import type { BuilderName } from './builders';
import type { FillerName } from './fillers';

/**
 * How to make one value again. A builder makes it from `inputs`, then each fill adds parts. The
 * parts may refer back to the value, which is how cycles travel.
 *
 * A recipe may also stand in the place of a value, among the inputs and parts of another.
 */
export class Recipe {
  constructor(
    readonly builder: BuilderName,
    readonly inputs: readonly unknown[] = [],
    readonly fills: readonly Fill[] = [],
  ) {}
}

export interface Fill {
  readonly filler: FillerName;
  readonly parts: readonly unknown[];
  /** Names a part, for errors. */
  readonly step?: (index: number) => Step;
}

/** Bytes that are written as they are. A builder gets a view of the input, which it must copy. */
export class RawBytes {
  constructor(readonly bytes: Uint8Array) {}
}

/** A graph is a program for a stack machine, so neither side recurses however deep it is. */
export const enum Instruction {
  /** Push raw bytes. */
  Bytes = 16, // FIRST_FREE_TAG
  /** Push the nth value that was built. */
  Recall,
  /** Pop inputs, push a new value. */
  Build,
  /** Pop parts, and add them to the value beneath. */
  Fill,
  /** Pop inputs that turned out not to be needed. */
  Drop,
  End,
}
