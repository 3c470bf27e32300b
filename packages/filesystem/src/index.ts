export {
  writeOutput,
  writeSingleFile,
  type OutputMode,
  type OverwriteScope,
} from './commit/output';
export {
  createStagedFile,
  type StagedFile,
  type StagedOutput,
  type StagedWriter,
} from './commit/staging';
export * from './compression';
export type { FileRef, FileStatus, ReadableFile, WritableFile } from './file-system';
export { globMatcher, listFiles, type ListedFile } from './listing';
export { blockOnLocalReads } from './local-reads';
export { childPath, fileName, parentPath } from './names';
export * from './paths';
export { splitFile, type FileSplit } from './splits';
export * from './streams';
export {
  findStoreSettingsWith,
  hasUsedRemoteStore,
  processUser,
  storeSettingsOf,
  type StoreSettings,
} from './remote/settings';
export * from './text';
