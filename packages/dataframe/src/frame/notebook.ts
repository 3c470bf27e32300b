/** Rows as `show` displays them in a Jupyter notebook. */

interface NotebookDisplay {
  html(markup: string): void;
}

/** The global through which tslab hands a cell its `require`. */
interface TslabGlobal {
  readonly __tslab__?: { require(name: 'tslab'): { display: NotebookDisplay } };
}

/** Without these, Jupyter typesets whatever stands between two dollar signs as a formula. */
const NO_FORMULAS = 'tex2jax_ignore mathjax_ignore';

/** The running kernel's display. A copy of tslab in the user's own packages would not be connected. */
export function notebookDisplay(): NotebookDisplay | undefined {
  return (globalThis as TslabGlobal).__tslab__?.require('tslab').display;
}

function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function htmlRow(tag: 'th' | 'td', cells: readonly string[]): string {
  return `<tr>${cells.map((cell) => `<${tag}>${escapeHtml(cell)}</${tag}>`).join('')}</tr>`;
}

/** A table of a header and rows, with a note below it unless `footer` is empty. */
export function htmlTable([names, ...rows]: readonly string[][], footer: string): string {
  return [
    `<table class="${NO_FORMULAS}" style="white-space: pre-wrap">`,
    `<thead>${htmlRow('th', names)}</thead>`,
    `<tbody>${rows.map((row) => htmlRow('td', row)).join('')}</tbody>`,
    '</table>',
    footer && `<p>${escapeHtml(footer)}</p>`,
  ].join('');
}
