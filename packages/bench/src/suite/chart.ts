/** The README's chart: each workload's time over its first peer's, on a logarithmic axis. */
import { ratio, type Result } from './report';

const [WIDTH, ROW, TOP, AXIS_LEFT, AXIS_RIGHT] = [760, 22, 64, 330, 730];
const TICKS = [1 / 32, 1 / 16, 1 / 8, 1 / 4, 1 / 2, 1, 2, 4, 8];
const [FASTER, SLOWER, INK, GRID] = ['#d9480f', '#868e96', '#343a40', '#dee2e6'];

function xOf(value: number): number {
  const [least, most] = [TICKS[0], TICKS.at(-1)!];
  const share = Math.log(Math.min(most, Math.max(least, value)) / least) / Math.log(most / least);
  return Math.round(AXIS_LEFT + share * (AXIS_RIGHT - AXIS_LEFT));
}

function label(x: number, y: number, anchor: string, text: string, fill = INK): string {
  return `<text x="${x}" y="${y}" text-anchor="${anchor}" fill="${fill}">${text}</text>`;
}

function bar({ title, outcomes: [ours, theirs] }: Result, index: number): string[] {
  const value = ratio(ours, theirs, 'warm');
  const [x, even, y] = [xOf(value), xOf(1), TOP + index * ROW];
  const isFaster = value < 1;
  return [
    label(12, y + 15, 'start', title),
    label(AXIS_LEFT - 40, y + 15, 'end', theirs.engine, SLOWER),
    `<rect x="${Math.min(x, even)}" y="${y + 4}" width="${Math.abs(x - even) + 1}" height="14" fill="${isFaster ? FASTER : SLOWER}"/>`,
    label(x + (isFaster ? -5 : 6), y + 15, isFaster ? 'end' : 'start', value.toFixed(2)),
  ];
}

export function chart(results: readonly Result[]): string {
  const shown = results.filter(({ outcomes, onOneThread }) => outcomes.length > 1 && !onOneThread);
  const bottom = TOP + shown.length * ROW;
  const ticks = TICKS.flatMap((tick) => [
    `<path d="M${xOf(tick)} ${TOP}V${bottom}" stroke="${tick === 1 ? INK : GRID}"/>`,
    label(xOf(tick), TOP - 8, 'middle', tick < 1 ? `1/${1 / tick}` : `${tick}`, SLOWER),
  ]);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${bottom + 12}" font-family="sans-serif" font-size="13">`,
    '<rect width="100%" height="100%" fill="white"/>',
    label(
      12,
      24,
      'start',
      "Firesteel's time over its peer's, warm. Left of the line, Firesteel is faster.",
    ),
    ...ticks,
    ...shown.flatMap(bar),
    '</svg>\n',
  ].join('\n');
}
