import { SparkError, unsupported, type SourcePosition } from '@firesteel/base';

export function syntaxError(reason: string, position?: SourcePosition): SparkError {
  return new SparkError('PARSE_SYNTAX_ERROR', reason, { position });
}

/** Refuses something that Spark's grammar has. */
export function notSupported(name: string, feature: string, position?: SourcePosition): SparkError {
  return unsupported(name, `Firesteel does not support ${feature}.`, position);
}
