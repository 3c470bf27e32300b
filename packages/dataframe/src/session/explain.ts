import { explainExecution, type QueryContext } from '@firesteel/execution';
import { explainPlan, optimize, type ExplainNode, type Plan } from '@firesteel/planner';

export type ExplainMode = ExplainNode['mode'];

export const EXPLAIN_MODES: readonly ExplainMode[] = [
  'simple',
  'extended',
  'formatted',
  'codegen',
  'cost',
];

export async function explainQuery(
  analyzed: Plan,
  query: QueryContext,
  mode: ExplainMode,
): Promise<string> {
  const optimized = optimize(analyzed, query);
  const { lineage, code } = await explainExecution(optimized, query);
  const sections: [title: string, text: string][] = [
    ['Optimized Logical Plan', explainPlan(optimized)],
    ['Physical Plan', lineage],
  ];
  if (mode === 'extended') sections.unshift(['Analyzed Logical Plan', explainPlan(analyzed)]);
  if (mode === 'codegen') {
    code.forEach((text, i) => sections.push([`Generated Code ${i + 1} / ${code.length}`, text]));
  }
  return sections.map(([title, text]) => `== ${title} ==\n${text.trimEnd()}\n`).join('\n');
}
