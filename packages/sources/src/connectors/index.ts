export { BUILT_IN_CONNECTORS, isBuiltInFormat, isFileFormat } from './built-in';
export { batchCaster, columnNamed } from './columns';
export type * from './connector';
export { isVariable } from './options';
export { openConnector } from './relation';
export { writeConnector } from './write';
