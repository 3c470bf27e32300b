import { vi } from 'vitest';
import * as here from '../../src';

vi.resetModules();
/** A second copy of the package. It shares no registry with the first, as on a worker. */
const there: typeof here = await import('../../src');

export { here, there };

export async function send<T>(value: T, hooks?: here.SerializeHooks): Promise<T> {
  return (await there.deserialize(await here.serialize(here.snapshot(value), hooks))) as T;
}

export function sendRecords<T>(records: T[]): T[] {
  return there.deserializeRecords<T>(here.serializeRecords(records));
}
