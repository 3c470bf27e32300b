export * from './connectors';
export { partitionScope } from './files/writing/overwrite';
export { FILE_WRITE_OPTIONS } from './files/writing/request';
export { FileRelation } from './files/relation';
export { writeFiles, type WriteRequest } from './files/write';
export { openSource } from './open';
export type { DataSource, ReadRequest, SourceContext } from './source';
