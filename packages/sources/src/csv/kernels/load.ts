/** The Wasm kernels of this thread, and the memory that they share. */
import type { Positions } from '../records';
import cellsCode from './cells.wat';
import valuesCode from './values.wat';

export const MAX_BLOCK_BYTES = 2 ** 19;
export const PADDING_BYTES = 64;
const PAGE_BYTES = 2 ** 16;

export interface Kernels extends Omit<Positions, 'count' | 'consumed'> {
  readonly input: Uint8Array;
  readonly digits: Float64Array;
  readonly scales: Uint8Array;
  scan(
    length: number,
    separator: number,
    quote: number,
  ): [count: number, consumed: number, hasDoubledQuotes: number];
  numbers(count: number, column: number): void;
  dates(count: number, column: number): void;
}

/** Room for the worst case: a cell a byte, or a record every two. Only pages in use take memory. */
function load(): Kernels {
  const size = MAX_BLOCK_BYTES + PADDING_BYTES;
  const cells = { flags: size, spans: 2 * size, extents: 10 * size, firstCells: 14 * size };
  const places = { ...cells, digits: 16 * size, scales: 20 * size };
  const memory = new WebAssembly.Memory({ initial: Math.ceil((21 * size) / PAGE_BYTES) });
  const [cellKernels, valueKernels] = [cellsCode, valuesCode].map((code) => {
    const imports = { host: { memory, ...places } };
    return new WebAssembly.Instance(new WebAssembly.Module(code), imports).exports;
  });
  const { buffer } = memory;
  return {
    ...({ ...cellKernels, ...valueKernels } as Pick<Kernels, 'scan' | 'numbers' | 'dates'>),
    input: new Uint8Array(buffer, 0, size),
    flags: new Uint8Array(buffer, places.flags, size),
    spans: new Int32Array(buffer, places.spans, 2 * size),
    extents: new Int32Array(buffer, places.extents, size),
    firstCells: new Int32Array(buffer, places.firstCells, size / 2),
    digits: new Float64Array(buffer, places.digits, size / 2),
    scales: new Uint8Array(buffer, places.scales, size / 2),
  };
}

let loaded: Kernels | undefined;

export function kernels(): Kernels {
  return (loaded ??= load());
}

/** Whether these positions are the ones in the kernels' memory, where their block is too. */
export function isInKernels({ spans }: Positions): boolean {
  return spans === loaded?.spans;
}
