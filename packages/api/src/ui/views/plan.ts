/** A query's plan, with the rows and the time of each operator. */
import { formatBytes, formatCount, formatDuration } from '@firesteel/base';
import type { Cost, OperatorFigures, QueryFigures } from '@firesteel/rdd';
import { markup, type Markup } from '../markup';
import { gauge, section } from './parts';

const BRANCH_LOOKS: Record<string, string> = { '+- ': 'last', ':- ': 'fork', ':  ': 'pass' };

const LITERAL_OR_ID = /('(?:[^'\\]|\\.)*')|#\d+/g;

function drawBranch(branch: string): Markup[] {
  return (branch.match(/.../g) ?? []).map(
    (piece) => markup`<i class="${BRANCH_LOOKS[piece]}"></i>`,
  );
}

function spillTag({ bytesSpilled }: Cost): Markup | false {
  return bytesSpilled > 0 && markup`<em class="warning">spilled ${formatBytes(bytesSpilled)}</em>`;
}

function operatorCell(operator: OperatorFigures, loop: Cost | undefined): Markup {
  const { branch, text, note } = operator;
  // The ids that tell columns of one name apart are in the tooltip.
  const [name, ...details] = text.replace(LITERAL_OR_ID, '$1').split(' ');
  return markup`<td class="operator" title="${text}"><div>
    ${drawBranch(branch)}<b>${name}</b><code>${details.join(' ')}</code>
    ${note !== undefined && markup`<em>${note}</em>`}${spillTag(operator)}${loop && spillTag(loop)}
  </div></td>`;
}

export function plan({ operators, loops }: QueryFigures, place: number): Markup {
  const costs = [...operators, ...loops];
  const total = costs.reduce((sum, { milliseconds = 0 }) => sum + milliseconds, 0);

  function timeCells({ milliseconds }: Cost, look?: string): Markup {
    if (milliseconds === undefined) return markup`<td class="number none">&ndash;</td><td></td>`;
    return markup`<td class="number">${formatDuration(milliseconds)}</td>
      <td class="share">${gauge(milliseconds / (total || 1), look)}</td>`;
  }

  /** A loop's time stands beside the first of its operators, and the others have its number. */
  function row(operator: OperatorFigures, line: number): Markup {
    const { rows, loop } = operator;
    const isFirst = operators.findIndex((other) => other.loop === loop) === line;
    const cost = loop !== undefined && isFirst ? loops[loop] : undefined;
    return markup`<tr>
      ${operatorCell(operator, cost)}
      <td class="number${rows === undefined && ' none'}">${rows === undefined ? '–' : formatCount(rows)}</td>
      ${timeCells(operator)}
      <td class="loop">${loop !== undefined && markup`<span class="hue-${loop % 3}">${loop + 1}</span>`}</td>
      ${cost ? timeCells(cost, `hue-${loop! % 3}`) : markup`<td></td><td></td>`}
    </tr>`;
  }

  const table = markup`<table class="plan">
    <thead><tr>
      <th>Operator</th><th class="number">Rows out</th><th class="number">Own time</th><th></th>
      <th>Loop</th><th class="number">Its time</th><th></th>
    </tr></thead>
    <tbody>${operators.map(row)}</tbody>
  </table>`;
  const aside = markup`<span class="note">Times are sums over tasks. Operators fused into one loop are timed together.</span>`;
  return section(`plan-${place}`, place === 0 ? 'SQL plan' : `SQL plan ${place + 1}`, table, aside);
}
