/**
 * A lineage as SVG. Its colours are attributes, so that a saved file needs nothing else. On the job
 * page, the style sheet overrides them by class.
 */
import { formatCount } from '@firesteel/base';
import type { StageRDD } from '@firesteel/rdd';
import type { JobRecord } from '../job-record';
import { markup, type Markup } from '../markup';
import { redacted } from '../redaction';
import { graphOf, type LineageGraph, type Link } from './graph';
import { LABEL_SIZE, layOut, type Box, type Layout, type Point, type Route } from './layout';

const RDD_WIDTH = 148;
const LINE_HEIGHT = 14;
const LINE_LENGTH = 20;
const MOST_LINES = 4;
const NOTE_HEIGHT = 20;
/** The page scrolls a wider picture, whose text would get too small. */
const WIDEST_TO_SHRINK = 1500;

const COLOURS: Record<Link['kind'], string> = {
  narrow: '#8590a0',
  shuffle: '#8250df',
  broadcast: '#2f6fde',
  cache: '#1a7f4b',
};
const [TEXT, MUTED] = ['#1c2330', '#5f6b7c'];

function titleOf({ name, label }: StageRDD): string {
  return name === undefined ? label : `${name}: ${label}`;
}

function linesOf(rdd: StageRDD): string[] {
  const pieces = new RegExp(String.raw`\S.{0,${LINE_LENGTH - 1}}(?=\s|$)|\S{${LINE_LENGTH}}`, 'gu');
  const lines = titleOf(rdd).match(pieces) ?? [''];
  return lines.length <= MOST_LINES ? lines : [...lines.slice(0, MOST_LINES - 1), '…'];
}

function sizeOf(rdd: StageRDD): { width: number; height: number } {
  return { width: RDD_WIDTH, height: LINE_HEIGHT * (linesOf(rdd).length + 1) + 8 };
}

function outline({ x, y, width, height }: Box): Markup {
  return markup`x="${x - width / 2}" y="${y - height / 2}" width="${width}" height="${height}"`;
}

function drawStage(stage: Layout['stages'][number]): Markup {
  const [left, top] = [stage.x - stage.width / 2, stage.y - stage.height / 2];
  return markup`<g class="stage">
    <rect ${outline(stage)} rx="9" fill="#f4f6f9" stroke="#dde2e9"/>
    <text x="${left + 11}" y="${top + 18}" font-weight="600" fill="${MUTED}">${stage.title}</text>
  </g>`;
}

function drawRDD(box: Layout['rdds'][number]): Markup {
  const { rdd, x, y, height } = box;
  const { id, partitionCount, isPersisted } = rdd;
  const lines = linesOf(rdd);
  const baseline = (line: number): number => y - height / 2 + 1 + LINE_HEIGHT * (line + 1);
  const facts = [`[${id}]`];
  if (partitionCount > 0) facts.push(`×${formatCount(partitionCount)}`);
  if (isPersisted) facts.push('cached');
  const [fill, stroke] = isPersisted ? ['#e3f6ea', COLOURS.cache] : ['#ffffff', '#c5cdd8'];
  return markup`<g class="rdd${isPersisted && ' cached'}" text-anchor="middle">
    <title>${titleOf(rdd)}${partitionCount > 0 && `, partitions: ${partitionCount}`}</title>
    <rect ${outline(box)} rx="6" fill="${fill}" stroke="${stroke}"/>
    ${lines.map((line, i) => markup`<text x="${x}" y="${baseline(i)}" fill="${TEXT}">${line}</text>`)}
    <text class="facts" x="${x}" y="${baseline(lines.length) - 1}" font-size="10"
      fill="${isPersisted ? COLOURS.cache : MUTED}">${facts.join(' · ')}</text>
  </g>`;
}

/** A curve that is level, or else upright, at each of its points. */
function curve(points: readonly Point[], isLevel: boolean): Markup {
  const bends = points.slice(1).map((to, i) => {
    const from = points[i];
    const [x, y] = [(from.x + to.x) / 2, (from.y + to.y) / 2];
    const handles = isLevel
      ? markup`${x} ${from.y} ${x} ${to.y}`
      : markup`${from.x} ${y} ${to.x} ${y}`;
    return markup` C${handles} ${to.x} ${to.y}`;
  });
  return markup`M${points[0].x} ${points[0].y}${bends}`;
}

function drawRoute({ link: { kind }, points, label }: Route): Markup {
  const { x, y } = points[points.length - 1];
  return markup`<g class="link ${kind}" color="${COLOURS[kind]}">
    <path d="${curve(points, label !== undefined)}" fill="none" stroke="currentColor"
      stroke-width="${kind === 'shuffle' ? 2 : 1.2}" stroke-dasharray="${kind === 'broadcast' ? '4 3' : 'none'}"/>
    <path d="M${x} ${y} ${label ? 'l-6 -3.5 v7' : 'l-3.5 -6 h7'}z" fill="currentColor"/>
  </g>`;
}

/** The names of the links between stages, but for any that would cover an earlier one. */
function drawLabels(routes: readonly Route[]): Markup[] {
  const taken: Point[] = [];
  return routes.flatMap(({ link: { kind }, label }) => {
    if (!label || kind === 'narrow') return [];
    const { x, y } = label;
    const covers = (other: Point): boolean =>
      Math.abs(other.x - x) < LABEL_SIZE.width && Math.abs(other.y - y) < LABEL_SIZE.height;
    if (taken.some(covers)) return [];
    taken.push(label);
    return markup`<g class="link ${kind}" color="${COLOURS[kind]}">
      <rect ${outline({ ...label, ...LABEL_SIZE })} rx="7" fill="#ffffff"/>
      <text x="${x}" y="${y + 3}" font-size="10" text-anchor="middle" fill="currentColor">${kind}</text>
    </g>`;
  });
}

function draw(graph: LineageGraph): Markup {
  const { width, height: drawn, stages, rdds, routes } = layOut(graph, sizeOf);
  const { omitted } = graph;
  const height = drawn + (omitted > 0 ? NOTE_HEIGHT : 0);
  const note = markup`<text class="facts" x="2" y="${height - 5}" font-size="10"
    fill="${MUTED}">${formatCount(omitted)} earlier RDDs left out</text>`;
  return markup`<svg xmlns="http://www.w3.org/2000/svg" class="lineage${width <= WIDEST_TO_SHRINK && ' fits'}"
    role="img" aria-label="Lineage"
    width="${width}" height="${height}" viewBox="0 0 ${width} ${height}"
    font-family="system-ui, sans-serif" font-size="11.5">
    <rect class="paper" width="100%" height="100%" fill="#ffffff"/>
    ${stages.map(drawStage)}${routes.map(drawRoute)}${drawLabels(routes)}
    ${rdds.map(drawRDD)}${omitted > 0 && note}
  </svg>`;
}

/** What a job has computed so far. It must have a stage. */
export function drawJob({ stages, queries }: JobRecord): Markup {
  const groups = stages.map(({ id, rdds }) => ({ title: `Stage ${id}`, rdds: [...rdds.values()] }));
  const broadcasts = queries.flatMap((query) => query.broadcasts);
  return draw(graphOf(groups, broadcasts));
}

/** `rdd.toSVG()`. */
export function drawLineage(stages: readonly (readonly StageRDD[])[]): string {
  const groups = redacted(stages).map((rdds, i) => ({ title: `Stage ${i}`, rdds }));
  return `${draw(graphOf(groups)).source}\n`;
}
