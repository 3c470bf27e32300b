export * from './blocks';
export { decodeRecord, decodeWholeText, encodingNamed, UTF8 } from './encodings';
export * from './faults';
export * from './lines';
export * from './text-file';
