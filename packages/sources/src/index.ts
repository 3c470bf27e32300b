export { partitionValuesOf } from './files/partitions';
export { FileRelation } from './files/relation';
export { writeFiles, type WriteRequest } from './files/write';
export { openSource } from './open';
export type { DataSource, ReadRequest, SourceContext } from './source';
