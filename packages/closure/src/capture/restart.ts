/** Thrown when a capture learns something that changes what it has already written. */
export class Restart {
  /** ES modules to index first. */
  constructor(readonly modules: readonly string[] = []) {}
}
