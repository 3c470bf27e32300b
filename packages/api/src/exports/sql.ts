import { provideParser, rddToFrame } from '@firesteel/dataframe';
import { provideHooks } from '@firesteel/rdd';

// A `require` in a function is synchronous, and the bundle runs the module only at the first call.
// eslint-disable-next-line @typescript-eslint/no-require-imports
provideParser(() => require('@firesteel/sql'));
provideHooks({ toDF: rddToFrame });

export {
  col,
  Column,
  DataFrame,
  Decimal,
  expr,
  functions,
  GroupedData,
  Interval,
  lit,
  SparkSession,
  Timestamp,
  when,
  type CsvOptions,
  type DataFrameReader,
  type DataType,
  type ReadOptions,
  type Row,
  type RuntimeConfig,
  type SparkSessionBuilder,
  type StructField,
  type StructType,
} from '@firesteel/dataframe';
