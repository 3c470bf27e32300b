/** The table that `explain('analyze')` prints. */
import { formatBytes, formatCount, formatDuration } from '@firesteel/base';
import type { Cost, OperatorFigures, QueryFigures } from '@firesteel/rdd';

const HEADINGS = ['Rows', 'Own time', 'Loop'];

function timeOf({ milliseconds }: Cost): string {
  return milliseconds === undefined ? '-' : formatDuration(milliseconds);
}

function spillOf({ bytesSpilled }: Cost): string[] {
  return bytesSpilled > 0 ? [`spilled ${formatBytes(bytesSpilled)}`] : [];
}

function cellsOf(operator: OperatorFigures): string[] {
  const { rows, loop } = operator;
  return [
    rows === undefined ? '-' : formatCount(rows),
    timeOf(operator),
    loop === undefined ? '' : String(loop + 1),
  ];
}

function describeOperator(operator: OperatorFigures): string {
  const { branch, text, note } = operator;
  const notes = [...(note ? [note] : []), ...spillOf(operator)];
  return `${branch}${text}${notes.length > 0 ? ` (${notes.join(', ')})` : ''}`;
}

export function explainFigures({ operators, loops }: QueryFigures, elapsed: number): string {
  const cells = [HEADINGS, ...operators.map(cellsOf)];
  const widths = HEADINGS.map((_, i) => Math.max(...cells.map((row) => row[i].length)));
  const texts = ['Operator', ...operators.map(describeOperator)];
  const table = cells.map((row, line) =>
    [...row.map((cell, i) => cell.padStart(widths[i])), texts[line]].join('  '),
  );
  return [
    ...table,
    '',
    ...loops.map((loop, i) => `Loop ${i + 1}: ${[timeOf(loop), ...spillOf(loop)].join(', ')}`),
    `Elapsed: ${formatDuration(elapsed)}. The other times are sums over tasks.`,
  ].join('\n');
}
