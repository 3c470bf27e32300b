import type * as ParquetWasm from 'parquet-wasm/node';

let library: typeof ParquetWasm | undefined;

/** Loading takes 65 ms, so only the threads that read or write Parquet do it. */
export function parquetWasm(): typeof ParquetWasm {
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  library ??= require('parquet-wasm/node') as typeof ParquetWasm;
  return library;
}
