/** Places a lineage: stages from left to right, and the RDDs of each from top to bottom. */
import { Graph, layout, type GraphLabel } from '@dagrejs/dagre';
import type { StageRDD } from '@firesteel/rdd';
import type { Group, LineageGraph, Link } from './graph';

export interface Point {
  readonly x: number;
  readonly y: number;
}

interface Size {
  readonly width: number;
  readonly height: number;
}

/** The point is its centre. */
export type Box = Point & Size;

export interface Route {
  readonly link: Link;
  readonly points: readonly Point[];
  /** Where its name goes. Only a link between stages has one. */
  readonly label?: Point;
}

export interface Layout extends Size {
  readonly stages: readonly (Box & { readonly title: string })[];
  readonly rdds: readonly (Box & { readonly rdd: StageRDD })[];
  readonly routes: readonly Route[];
}

const STAGE_PADDING = 10;
const TITLE_HEIGHT = 18;
export const LABEL_SIZE: Size = { width: 54, height: 14 };

interface Arrangement extends Size {
  boxOf(key: number): Box;
  /** The bends of a link, without its ends. One between neighbours has just its middle. */
  bendsOf(link: Link): Point[];
}

/** `keyOf` gives the box that an RDD is in. */
function arrange(
  sizes: readonly (readonly [key: number, size: Size])[],
  links: readonly Link[],
  keyOf: (rdd: number) => number,
  { label, ...options }: GraphLabel & { label?: Size },
): Arrangement {
  const graph = new Graph({ multigraph: true }).setGraph(options);
  const edgeOf = ({ from, to, kind }: Link): { v: string; w: string; name: string } => ({
    v: String(keyOf(from)),
    w: String(keyOf(to)),
    name: `${from} ${to} ${kind}`,
  });
  for (const [key, { width, height }] of sizes) graph.setNode(String(key), { width, height });
  for (const link of links) graph.setEdge(edgeOf(link), { ...label, labelpos: 'c' });
  layout(graph);
  const { width, height } = graph.graph();
  return {
    width,
    height,
    boxOf: (key) => graph.node(String(key)),
    bendsOf: (link) => graph.edge(edgeOf(link)).points.slice(1, -1),
  };
}

function moved<Shape extends Point>(shape: Shape, { x, y }: Point): Shape {
  return { ...shape, x: shape.x + x, y: shape.y + y };
}

export function layOut({ groups, links }: LineageGraph, sizeOf: (rdd: StageRDD) => Size): Layout {
  const homes = new Map(groups.flatMap(({ rdds }, i) => rdds.map(({ id }) => [id, i])));
  const homeOf = (rdd: number): number => homes.get(rdd)!;
  const isInside = ({ from, to }: Link): boolean => homeOf(from) === homeOf(to);

  function arrangeStage({ rdds }: Group, place: number): Arrangement {
    const own = links.filter((link) => isInside(link) && homeOf(link.to) === place);
    const sizes = rdds.map((rdd) => [rdd.id, sizeOf(rdd)] as const);
    return arrange(sizes, own, (id) => id, { ranksep: 16, nodesep: 12 });
  }

  const insides = groups.map(arrangeStage);
  const stageSizes = insides.map(({ width, height }, i) => {
    const margin = 2 * STAGE_PADDING;
    return [i, { width: width + margin, height: height + margin + TITLE_HEIGHT }] as const;
  });
  const outside = arrange(
    stageSizes,
    links.filter((link) => !isInside(link)),
    homeOf,
    { rankdir: 'LR', ranksep: 14, nodesep: 14, marginx: 2, marginy: 2, label: LABEL_SIZE },
  );

  function originOf(place: number): Point {
    const { x, y, width, height } = outside.boxOf(place);
    return { x: x - width / 2 + STAGE_PADDING, y: y - height / 2 + STAGE_PADDING + TITLE_HEIGHT };
  }

  const boxOf = (id: number): Box => moved(insides[homeOf(id)].boxOf(id), originOf(homeOf(id)));

  function routeDown(link: Link): Route {
    const [from, to, home] = [boxOf(link.from), boxOf(link.to), homeOf(link.to)];
    const bends = insides[home].bendsOf(link).map((bend) => moved(bend, originOf(home)));
    const start = { x: from.x, y: from.y + from.height / 2 };
    const reach = to.width / 2 - STAGE_PADDING;
    const x = Math.max(to.x - reach, Math.min(to.x + reach, from.x));
    const end = { x, y: to.y - to.height / 2 };
    return { link, points: [start, ...(bends.length > 1 ? bends : []), end] };
  }

  /** It runs level inside the two stages, and through the gaps between any others. */
  function routeAcross(link: Link): Route {
    const [from, to] = [boxOf(link.from), boxOf(link.to)];
    const [left, right] = [outside.boxOf(homeOf(link.from)), outside.boxOf(homeOf(link.to))];
    const exit = { x: left.x + left.width / 2, y: from.y };
    const entry = { x: right.x - right.width / 2, y: to.y };
    const bends = outside.bendsOf(link);
    const halfway = { x: (exit.x + entry.x) / 2, y: (exit.y + entry.y) / 2 };
    const middle = bends.length > 1 ? bends : [halfway];
    const [start, end] = [
      { ...exit, x: from.x + from.width / 2 },
      { ...entry, x: to.x - to.width / 2 },
    ];
    const points = [start, exit, ...(bends.length > 1 ? bends : []), entry, end];
    return { link, points, label: middle[middle.length >> 1] };
  }

  return {
    width: outside.width,
    height: outside.height,
    stages: groups.map(({ title }, i) => ({ ...outside.boxOf(i), title })),
    rdds: groups.flatMap(({ rdds }) => rdds.map((rdd) => ({ ...boxOf(rdd.id), rdd }))),
    routes: links.map((link) => (isInside(link) ? routeDown(link) : routeAcross(link))),
  };
}
