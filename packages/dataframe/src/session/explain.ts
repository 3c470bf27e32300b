import { explainExecution, profilePlan, type QueryContext } from '@firesteel/execution';
import { explainPlan, optimize, type ExplainNode, type Plan } from '@firesteel/planner';
import { explainFigures } from './explain-figures';

export type ExplainMode = ExplainNode['mode'] | 'analyze';

export const EXPLAIN_MODES: readonly ExplainMode[] = [
  'simple',
  'extended',
  'formatted',
  'codegen',
  'cost',
  'analyze',
];

type Section = [title: string, text: string];

function sectionsText(sections: readonly Section[]): string {
  return sections.map(([title, text]) => `== ${title} ==\n${text.trimEnd()}\n`).join('\n');
}

async function explainRun(optimized: Plan, query: QueryContext): Promise<string> {
  const start = performance.now();
  const figures = await profilePlan(optimized, query);
  return sectionsText([['Executed Plan', explainFigures(figures, performance.now() - start)]]);
}

export async function explainQuery(
  analyzed: Plan,
  query: QueryContext,
  mode: ExplainMode,
): Promise<string> {
  const optimized = optimize(analyzed, query);
  if (mode === 'analyze') return explainRun(optimized, query);
  const { lineage, code } = await explainExecution(optimized, query);
  const sections: Section[] = [
    ['Optimized Logical Plan', explainPlan(optimized)],
    ['Physical Plan', lineage],
  ];
  if (mode === 'extended') sections.unshift(['Analyzed Logical Plan', explainPlan(analyzed)]);
  if (mode === 'codegen') {
    code.forEach((text, i) => sections.push([`Generated Code ${i + 1} / ${code.length}`, text]));
  }
  return sectionsText(sections);
}
