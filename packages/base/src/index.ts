export * from './errors';
export * from './logging';
export * from './peers';
export * from './position';
export * from './retries';
export * from './secrets';
export * from './settings';
export * from './suggestions';
