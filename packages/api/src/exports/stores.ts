export type {
  DataSource,
  DataSourceFilter,
  DataSourceOptions,
  DataSourceReader,
  DataSourceReadRequest,
  DataSourceRegistration,
  DataSourceWriter,
  DataSourceWriteRequest,
  JdbcProperties,
  JdbcReadOptions,
} from '@firesteel/dataframe';
