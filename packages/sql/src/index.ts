export type { Argument, ParseOptions } from './arguments';
export { LIMITS } from './limits';
export * from './parse';
export * from './script';
