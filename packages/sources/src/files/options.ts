import { Options } from '@firesteel/functions';

/** Options whose names were checked on the driver. */
export function checkedOptions(values: ReadonlyMap<string, string>): Options {
  return new Options(values, [...values.keys()], 'files');
}

const ISO_LOCAL = "yyyy-MM-dd'T'HH:mm:ss.SSSSSS";

/** By default Spark writes timestamps to the millisecond, which loses data. */
export function withMicroseconds({ values }: Options): Options {
  const defaults = Object.entries({
    timestampformat: `${ISO_LOCAL}XXXXX`,
    timestampntzformat: ISO_LOCAL,
  });
  return checkedOptions(new Map([...defaults, ...values]));
}
