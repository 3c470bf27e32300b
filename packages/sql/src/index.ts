export type { Argument, ParseOptions } from './arguments';
export { KEYWORDS } from './lexer/keywords';
export { LIMITS } from './limits';
export * from './parse';
export * from './script';
