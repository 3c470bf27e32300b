/** What `spark.catalog` tells of the things that it holds. */

/** A database. */
export type DatabaseInfo = {
  name: string;
  catalog: string;
  description: string;
  locationUri: string;
};

/** A table or a view. */
export type TableInfo = {
  name: string;
  /** Null for a temporary view. */
  catalog: string | null;
  /** Its database, if it is in one. */
  namespace: string[];
  description: string | null;
  tableType: 'MANAGED' | 'EXTERNAL' | 'VIEW' | 'TEMPORARY';
  isTemporary: boolean;
};

/** A column of a table or a view. */
export type ColumnInfo = {
  name: string;
  description: string | null;
  /** As `simpleString` gives it. */
  dataType: string;
  nullable: boolean;
  isPartition: boolean;
  isBucket: boolean;
  isCluster: boolean;
};

/** A function. As in Spark, those that are built in count as temporary. */
export type FunctionInfo = {
  name: string;
  catalog: string | null;
  namespace: string[] | null;
  description: string;
  isTemporary: boolean;
};
