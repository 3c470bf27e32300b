export * from './catalog';
export * from './entries';
