export * from './analyzer';
export type { AnalyzerHost, ConstantHost } from './context';
export { expressionName } from './expressions/naming';
export type { InsertTarget } from './queries/insert';
export { leavesOf } from './syntax-walk';
