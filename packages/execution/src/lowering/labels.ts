import type { Pipeline, Step } from '../pipeline/spec';

/** What `toDebugString` calls a pipeline, such as `filter > inner join > partial aggregate`. */
export function pipelineLabel({ steps, sink }: Pipeline): string {
  const names = steps
    .filter(({ kind }) => kind !== 'count')
    .map(stepName)
    .filter((name, i, all) => name !== all[i - 1] || name.endsWith('join'));
  if (sink.kind === 'aggregate') names.push(`${sink.phase} aggregate`);
  else if (sink.hashOf) names.push('hash');
  return names.join(' > ') || 'project';
}

function stepName(step: Step): string {
  if (step.kind === 'probe') return `${step.marksTable ? 'full' : step.type} join`;
  return step.kind === 'keyFilter' ? 'key filter' : step.kind;
}
