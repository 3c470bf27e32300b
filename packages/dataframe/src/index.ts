export { Column } from './column/column';
export { Window, WindowSpec } from './column/window';
export type { DataFrameNaFunctions } from './frame/cleaning';
export { DataFrame } from './frame/dataframe';
export { GroupedData } from './frame/grouped';
export type { DataFrameStatFunctions } from './frame/statistics';
export * as functions from './functions';
export { col, expr, lit, when } from './functions';
export {
  BinaryType,
  BooleanType,
  ByteType,
  CalendarIntervalType,
  DateType,
  DayTimeIntervalType,
  DecimalType,
  DoubleType,
  FloatType,
  IntegerType,
  LongType,
  NullType,
  ShortType,
  StringType,
  TimestampNTZType,
  TimestampType,
  YearMonthIntervalType,
} from './schema/atomic';
export { ArrayType, DataType, MapType, StructField, StructType } from './schema/types';
export type { SparkSessionBuilder } from './session/builder';
export type { Catalog } from './session/catalog';
export type { RuntimeConfig } from './session/conf';
export type { CsvOptions, DataFrameReader, ReadOptions } from './session/reader';
export { SparkSession } from './session/session';
export type { CsvWriteOptions, DataFrameWriter, SaveMode, WriteOptions } from './session/writer';
export type * from './sources';
export { Row } from './typing/rows';
export type { UDFRegistration, UDTFRegistration } from './udf/registration';
export type {
  Aggregator,
  UdafOptions,
  UdfOptions,
  UserDefinedFunction,
  UserDefinedTableFunction,
} from './udf/typing';
export { Decimal } from './values/decimal';
export { Interval } from './values/interval';
export { Timestamp } from './values/timestamp';

// For the entry point. Neither is public.
export { provideParser } from './parser';
export { rddToFrame } from './session/session';
