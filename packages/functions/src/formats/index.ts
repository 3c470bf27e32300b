/** What the readers and writers of files share with the JSON and CSV functions. */
export type { Reading } from './arguments';
export { separatorOption } from './csv/marks';
export * from './json/convert';
export * from './json/format';
export * from './json/inference';
export * from './json/parser';
export * from './json/tree';
export * from './options';
export * from './temporal';
