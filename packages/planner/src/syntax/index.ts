export * from './expressions';
export * from './frames';
export * from './queries';
export * from './statements';
