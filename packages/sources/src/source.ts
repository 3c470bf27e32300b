import type { Settings } from '@firesteel/base';
import type { Field } from '@firesteel/columnar';
import type { Environment } from '@firesteel/functions';
import type { Relation } from '@firesteel/planner';
import type { SparkContext } from '@firesteel/rdd';

/** The session that a source is opened in. */
export interface SourceContext {
  readonly context: SparkContext;
  readonly settings: Settings;
  readonly environment: Environment;
}

export interface ReadRequest {
  readonly paths: readonly string[];
  /** Keys are in lower case. A source refuses those that it does not know. */
  readonly options: ReadonlyMap<string, string>;
  /** The columns, if the user declared them. */
  readonly schema?: readonly Field[];
  /** The user named no format, and so expects a header and types to be worked out as well. */
  readonly guesses: boolean;
}

/** Somewhere that rows come from: a file format, or a database. */
export interface DataSource {
  readonly name: string;
  /** Finds the columns and the size. Rows are read when the relation is scanned. */
  open(request: ReadRequest, session: SourceContext): Promise<Relation>;
}
