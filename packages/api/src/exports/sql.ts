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
  Row,
  SparkSession,
  Timestamp,
  when,
  Window,
  WindowSpec,
  type Catalog,
  type CsvOptions,
  type CsvWriteOptions,
  type DataFrameNaFunctions,
  type DataFrameReader,
  type DataFrameStatFunctions,
  type DataFrameWriter,
  type ReadOptions,
  type RuntimeConfig,
  type SaveMode,
  type SparkSessionBuilder,
  type WriteOptions,
} from '@firesteel/dataframe';

export {
  ArrayType,
  BinaryType,
  BooleanType,
  ByteType,
  CalendarIntervalType,
  DataType,
  DateType,
  DayTimeIntervalType,
  DecimalType,
  DoubleType,
  FloatType,
  IntegerType,
  LongType,
  MapType,
  NullType,
  ShortType,
  StringType,
  StructField,
  StructType,
  TimestampNTZType,
  TimestampType,
  YearMonthIntervalType,
} from '@firesteel/dataframe';

export type {
  Aggregator,
  UdafOptions,
  UdfOptions,
  UDFRegistration,
  UDTFRegistration,
  UserDefinedFunction,
  UserDefinedTableFunction,
} from '@firesteel/dataframe';
