export * from './aggregates';
export * from './basics';
