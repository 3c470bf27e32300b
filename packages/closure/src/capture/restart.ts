/** Thrown when a capture learns something that changes what it has already written. */
export class Restart {
  constructor(readonly ready?: Promise<unknown>) {}
}
