import { unpackBits } from '@firesteel/columnar';

interface ViewClass<T> {
  new (buffer: ArrayBuffer, offset: number, length: number): T;
}

/** The places of the members of the C struct on wasm32, in 32-bit words. */
const MEMBER = { length: 0, nullCount: 2, buffers: 10, children: 11, dictionary: 12 };
const STRUCT_WORDS = 15;

/**
 * An `ArrowArray` of Arrow's C data interface, in Wasm memory. It is valid until the next call into
 * Wasm, which may move that memory. The reader's arrays are fresh, so their offsets are all 0.
 */
export class WasmArray {
  private readonly members: Uint32Array;

  constructor(
    private readonly memory: ArrayBuffer,
    address: number,
  ) {
    this.members = new Uint32Array(memory, address, STRUCT_WORDS);
  }

  get length(): number {
    return this.members[MEMBER.length];
  }

  nulls(): Uint8Array | null {
    if (this.members[MEMBER.nullCount] === 0) return null;
    return this.bits(0, 0);
  }

  /** One byte for each bit of a buffer: 1 where the bit equals `wanted`. */
  bits(buffer: number, wanted: number): Uint8Array {
    const bits = this.view(Uint8Array, buffer, Math.ceil(this.length / 8));
    return unpackBits(bits, 0, this.length, wanted);
  }

  /** A view, not a copy. */
  view<T>(type: ViewClass<T>, buffer: number, length: number): T {
    return new type(this.memory, length === 0 ? 0 : this.bufferAddress(buffer), length);
  }

  bufferAddress(index: number): number {
    return this.pointer(MEMBER.buffers, index);
  }

  child(index: number): WasmArray {
    return new WasmArray(this.memory, this.pointer(MEMBER.children, index));
  }

  dictionary(): WasmArray | undefined {
    const address = this.members[MEMBER.dictionary];
    return address === 0 ? undefined : new WasmArray(this.memory, address);
  }

  private pointer(member: number, index: number): number {
    return new Uint32Array(this.memory, this.members[member], index + 1)[index];
  }
}
