/** A table of a FlatBuffer, whose fields go by number. Reading outside the buffer throws. */
export class FlatTable {
  private constructor(
    private readonly view: DataView,
    private readonly at: number,
  ) {}

  static root(bytes: Uint8Array): FlatTable {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    return new FlatTable(view, view.getUint32(0, true));
  }

  /** An integer of 1, 2, 4 or 8 bytes. An enum and a boolean are integers too. */
  integer(field: number, bytes: 1 | 2 | 4 | 8, fallback = 0): number {
    const at = this.placeOf(field);
    if (at === undefined) return fallback;
    if (bytes === 1) return this.view.getInt8(at);
    if (bytes === 2) return this.view.getInt16(at, true);
    return bytes === 4 ? this.view.getInt32(at, true) : this.longAt(at);
  }

  table(field: number): FlatTable | undefined {
    const at = this.placeOf(field);
    return at === undefined ? undefined : new FlatTable(this.view, this.follow(at));
  }

  string(field: number): string {
    const [start, length] = this.vector(field, 1);
    return Buffer.from(this.view.buffer, this.view.byteOffset + start, length).toString();
  }

  tables(field: number): FlatTable[] {
    const [start, length] = this.vector(field, 4);
    return Array.from({ length }, (_, i) => new FlatTable(this.view, this.follow(start + 4 * i)));
  }

  /** A vector of structs, each of which is some integers that take 8 bytes with their padding. */
  structs(field: number, sizes: readonly (4 | 8)[]): number[][] {
    const [start, length] = this.vector(field, 8 * sizes.length);
    return Array.from({ length }, (_, i) => {
      return sizes.map((size, member) => {
        const at = start + 8 * (i * sizes.length + member);
        return size === 4 ? this.view.getInt32(at, true) : this.longAt(at);
      });
    });
  }

  private longAt(at: number): number {
    return Number(this.view.getBigInt64(at, true));
  }

  private follow(at: number): number {
    return at + this.view.getUint32(at, true);
  }

  private placeOf(field: number): number | undefined {
    const { view, at } = this;
    const layout = at - view.getInt32(at, true);
    const entry = 4 + 2 * field;
    const offset = entry < view.getUint16(layout, true) ? view.getUint16(layout + entry, true) : 0;
    return offset === 0 ? undefined : at + offset;
  }

  private vector(field: number, elementBytes: number): [start: number, length: number] {
    const place = this.placeOf(field);
    if (place === undefined) return [0, 0];
    const at = this.follow(place);
    const length = this.view.getUint32(at, true);
    if (at + 4 + length * elementBytes <= this.view.byteLength) return [at + 4, length];
    throw new Error('a list runs past the end of its header');
  }
}
