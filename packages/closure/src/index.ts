export { registerExports } from './capture/exports-index';
export type { SerializeHooks } from './capture/hooks';
export { packageFolder } from './capture/scripts';
export type { DeserializeHooks } from './graph/revival';
export { importerFor } from './graph/revive-module';
export { instanceState } from './instance-state';
export {
  driverPath,
  localPath,
  MIRROR_NAME,
  mirrorModules,
  modulesInUse,
  slashedPath,
  type ModuleRequest,
} from './module-places';
export { portable, portableClass, setPortableLoader } from './portable';
export { deserializeRecords } from './records/record-reader';
export { RecordWriter, serializeRecords } from './records/record-writer';
export { deserialize, serialize } from './serialize';
export { registerSerializer, type Serializer } from './serializers';
export { snapshot, Snapshot, type Revived } from './snapshot';
export { restoreStack } from './source-maps';
