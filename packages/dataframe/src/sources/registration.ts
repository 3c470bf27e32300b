import { SparkError } from '@firesteel/base';
import { isBuiltInFormat } from '@firesteel/sources';
import { wrongArgument } from '../arguments';
import type { DataSource } from './data-source';
import type { SourceRegistry } from './registry';
import { connectorOf } from './user-source';

/** `spark.dataSource`. */
export class DataSourceRegistration {
  /** @internal */
  constructor(/** @internal */ private readonly sources: SourceRegistry) {}

  /**
   * Adds a format to this session, in place of any that was registered under its name before.
   * Annotate the parameters of `read` and `commit` to have them checked: the compiler does not infer them.
   */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any
  register<Partition = any, Message = any>(source: DataSource<Partition, Message>): void {
    if (typeof source !== 'object' || typeof source?.name !== 'string' || source.name === '') {
      const expected = 'an object with a `name`';
      throw wrongArgument('DATA_SOURCE_TYPE_MISMATCH', 'source', expected, source);
    }
    if (isBuiltInFormat(source.name)) {
      const reason = `\`${source.name}\` is a built-in format. Give the data source another name.`;
      throw new SparkError('DATA_SOURCE_ALREADY_EXISTS', reason);
    }
    this.sources.add(connectorOf(source));
  }
}
