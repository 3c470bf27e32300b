export * from './errors';
export * from './logging';
export * from './position';
export * from './settings';
export * from './suggestions';
