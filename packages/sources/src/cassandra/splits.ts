/** Splitting a read between tasks: by ranges of tokens, or by the partition keys that it names. */
import { identityKey, type Value } from '@firesteel/columnar';
import type { Session } from './client';
import type { Cluster } from './options';
import type { CqlColumn } from './table';

/** The first and last token of each partitioner that hashes. Others' tables are read in one piece. */
const TOKEN_SPANS = new Map([
  ['Murmur3Partitioner', [-(2n ** 63n), 2n ** 63n - 1n]],
  ['RandomPartitioner', [-1n, 2n ** 127n]],
]);

/** With more keys than this, it is cheaper to read the table. */
const MAX_KEYS = 10_000;

export interface Ring {
  readonly span?: readonly bigint[];
  /** An estimate. */
  readonly bytes: number;
}

export async function measureRing(session: Session, { keyspace, table }: Cluster): Promise<Ring> {
  const { partitioner } = (await session.execute('SELECT partitioner FROM system.local')).first();
  const span = TOKEN_SPANS.get(String(partitioner).split('.').at(-1)!);
  if (!span) return { bytes: 0 };
  // A node knows the sizes of its own ranges only, and not every user may ask.
  const query = 'SELECT * FROM system.size_estimates WHERE keyspace_name = ? AND table_name = ?';
  const estimates = await session.execute(query, [keyspace, table]).catch(() => undefined);
  const whole = Number(span[1] - span[0]);
  let [bytes, tokens] = [0, 0];
  for (const row of estimates?.rows ?? []) {
    const width = Number(row.range_end) - Number(row.range_start);
    bytes += Number(row.mean_partition_size) * Number(row.partitions_count);
    tokens += width > 0 ? width : width + whole;
  }
  return { span, bytes: tokens === 0 ? 0 : (bytes * whole) / tokens };
}

/** Each is the token before the range, and its last. No key has the ring's first token. */
export function tokenRanges([first, last]: readonly bigint[], count: number): bigint[][] {
  const edge = (index: number): bigint => first + ((last - first) * BigInt(index)) / BigInt(count);
  return Array.from({ length: count }, (_, index) => [edge(index), edge(index + 1)]);
}

/** Whether a key of this type has just one form for the value, and the driver takes that. */
function isKey({ type }: CqlColumn, value: Value): boolean {
  if (type.name === 'uuid') return /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/.test(value as string);
  if (type.name === 'timestamp') return BigInt(value as number) % 1000n === 0n;
  if (type.name === 'ascii') return /^[ -~]{1,1000}$/.test(value as string);
  if (type.name === 'text')
    return /^.{1,1000}$/s.test(value as string) && (value as string).isWellFormed();
  return ['boolean', 'tinyint', 'smallint', 'int', 'bigint', 'varint', 'date'].includes(type.name);
}

/** Every partition key that can pass, if `listed` gives few values for each of its columns. */
export function namedKeys(
  partitionKey: readonly CqlColumn[],
  listed: (column: CqlColumn) => readonly Value[] | undefined,
): Value[][] | undefined {
  let keys: Value[][] = [[]];
  for (const column of partitionKey) {
    const values = listed(column);
    if (!values?.every((value) => isKey(column, value))) return undefined;
    const distinct = [...new Map(values.map((value) => [identityKey(value), value])).values()];
    if (keys.length * distinct.length > MAX_KEYS) return undefined;
    keys = keys.flatMap((key) => distinct.map((value) => [...key, value]));
  }
  return keys;
}
