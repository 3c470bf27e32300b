/** Blocks start on this boundary, so that a codec can lay any typed array over them. */
export const ALIGNMENT = 8;

export function alignedLength(length: number): number {
  return Math.ceil(length / ALIGNMENT) * ALIGNMENT;
}

/** A copy that starts a buffer of its own. */
export function alignedCopy(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  return new Uint8Array(bytes);
}
