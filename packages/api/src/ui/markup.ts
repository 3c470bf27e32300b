/** HTML and SVG in which every value is text, unless it is markup made here. */

export class Markup {
  constructor(readonly source: string) {}
}

type Part = Markup | string | number | false | undefined | readonly Part[];

/** XML has no way to write these. */
// eslint-disable-next-line no-control-regex
const NOT_IN_XML = /[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/g;

function sourceOf(part: Part): string {
  if (part === undefined || part === false) return '';
  if (part instanceof Markup) return part.source;
  if (typeof part === 'number') return String(Math.round(part * 100) / 100);
  if (typeof part !== 'string') return part.map(sourceOf).join('');
  const text = part.toWellFormed().replace(NOT_IN_XML, '\ufffd');
  return text.replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

/** A value may stand between tags, or in a quoted attribute. `false` and `undefined` give nothing. */
export function markup(strings: TemplateStringsArray, ...parts: Part[]): Markup {
  const pieces = strings.map((piece, i) => piece.replace(/\n\s+/g, '\n') + sourceOf(parts[i]));
  return new Markup(pieces.join(''));
}
