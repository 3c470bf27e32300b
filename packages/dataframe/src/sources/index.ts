export type * from './data-source';
export type { JdbcProperties, JdbcReadOptions } from './jdbc';
export type { DataSourceRegistration } from './registration';
