export * from './compression';
export type { FileStatus, FileSystem, ReadableFile, WritableFile } from './file-system';
export { asUtf8, readLineBlocks } from './lines';
export { globMatcher, listFiles, type ListedFile, type ListOptions } from './listing';
export * from './output';
export * from './paths';
export { splitFile, type FileSplit } from './splits';
export * from './streams';
