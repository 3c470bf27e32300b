import { REDACTED, redactValue, SparkError } from '@firesteel/base';
import type { Batch, Field } from '@firesteel/columnar';
import type { Relation, SourceNode } from '@firesteel/planner';
import type { RDD } from '@firesteel/rdd';
import {
  BUILT_IN_CONNECTORS,
  isVariable,
  openConnector,
  writeConnector,
  type Connector,
  type SourceContext,
  type WriterMode,
} from '@firesteel/sources';
import { fieldsOfSchema } from '../schema/types';

type Options = ReadonlyMap<string, string>;

export interface ConnectorDestination {
  readonly format: string;
  readonly path?: string;
  readonly options: Options;
  readonly mode: Exclude<WriterMode, 'replaceRows'>;
  /** INSERT changes a table's rows, and never its definition. */
  readonly isInsert: boolean;
  readonly partitionBy?: readonly string[];
  readonly fields: readonly Field[];
}

function identityOf(format: string, options: Options): string {
  return JSON.stringify([format.toLowerCase(), [...options].sort()]);
}

/** A session's data sources that are not files: the built-in stores, and its user's own. */
export class SourceRegistry {
  private readonly connectors = new Map<string, Connector>();
  /** Stored tables' whole options, by the form in which they were stored. */
  private readonly withheld = new Map<string, Options>();

  constructor() {
    for (const connector of BUILT_IN_CONNECTORS) this.add(connector);
  }

  add(connector: Connector): void {
    for (const name of connector.names) this.connectors.set(name, connector);
  }

  has(format: string | undefined): boolean {
    return format !== undefined && this.connectors.has(format.toLowerCase());
  }

  /** The options without their secrets, fit to be stored. This session alone remembers those. */
  withoutSecrets(format: string, options: Options): Map<string, string> {
    const storable = new Map<string, string>();
    for (const [name, value] of options) {
      storable.set(name, isVariable(value) ? value : redactValue(name, value));
    }
    this.withheld.set(identityOf(format, storable), this.withSecrets(format, options));
    return storable;
  }

  async open(
    { format, paths, options, schema }: SourceNode,
    session: SourceContext,
  ): Promise<Relation> {
    const request = { options: this.optionsOf(format!, paths, options), schema: schema?.fields };
    const parseSchema = (text: string): readonly Field[] => fieldsOfSchema('schema', text);
    return openConnector(this.connectors.get(format!.toLowerCase())!, {
      ...request,
      session,
      parseSchema,
    });
  }

  async write(
    rdd: RDD<Batch>,
    destination: ConnectorDestination,
    session: SourceContext,
  ): Promise<void> {
    const { format, path, fields, isInsert, partitionBy = [] } = destination;
    if (partitionBy.length > 0) {
      const reason = `Only files can be partitioned into folders, and \`${format}\` is not files.`;
      throw new SparkError('UNSUPPORTED_FEATURE.PARTITION_BY', reason);
    }
    const options = this.optionsOf(format, path ? [path] : [], destination.options);
    const connector = this.connectors.get(format.toLowerCase())!;
    const mode = isInsert && destination.mode === 'overwrite' ? 'replaceRows' : destination.mode;
    await writeConnector(connector, rdd, { options, fields, mode, session });
  }

  private optionsOf(format: string, paths: readonly string[], given: Options): Options {
    const options = this.withSecrets(format, given);
    if (paths.length === 0) return options;
    // As in Spark, several paths are a JSON array.
    const path = paths.length === 1 ? ['path', paths[0]] : ['paths', JSON.stringify(paths)];
    return new Map([...options, path as [string, string]]);
  }

  /** Undoes `withoutSecrets`. */
  withSecrets(format: string, options: Options): Options {
    const hidden = [...options].find(([, value]) => value.includes(REDACTED));
    const whole = hidden ? this.withheld.get(identityOf(format, options)) : options;
    if (whole) return whole;
    throw new SparkError(
      'SECRET_NOT_STORED',
      `This table was made in another session, and the secret in its option \`${hidden![0]}\` was not stored. ` +
        `Make the table again with \`${hidden![0]} '\${env:NAME}'\`, which reads the environment variable NAME at each use.`,
    );
  }
}
