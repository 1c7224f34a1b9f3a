import { useEffect, useState } from "preact/hooks";
import { type Description, formatValue, type GraphNode, givenName } from "../format.js";
import { BOX, linkPath, type Point, type Shape } from "./geometry.js";
import { layOut } from "./layout.js";

export interface Area {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

/** A node or an output, where it is drawn. */
export interface Box extends Point {
  id: string;
  kind: "input" | "named" | "plain" | "output";
  title: string;
  detail: string;
  /** The node whose value it shows: for an output, the one that drives it. */
  source: string | undefined;
  src: GraphNode["src"];
}

export interface Link extends Area {
  from: string;
  to: string;
  path: string;
}

interface Scene {
  description: Description;
  boxes: Box[];
  links: Link[];
  bounds: Area;
}

const SHOWN_CONSTANTS = 6;

export const areaOf = ({ x, y }: Point): Area => ({
  left: x,
  top: y,
  right: x + BOX.width,
  bottom: y + BOX.height,
});

export const overlap = (a: Area, b: Area): boolean =>
  a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;

function around(points: readonly Point[]): Area {
  const area = areaOf(points[0] ?? { x: 0, y: 0 });
  for (const { x, y } of points) {
    area.left = Math.min(area.left, x);
    area.top = Math.min(area.top, y);
    area.right = Math.max(area.right, x + BOX.width);
    area.bottom = Math.max(area.bottom, y + BOX.height);
  }
  return area;
}

function labelled({ nodes, outputs, edges }: Description): Omit<Box, "x" | "y">[] {
  const drivers = new Map(edges.toReversed().map(({ from, to }) => [to, from]));
  return [
    ...nodes.map((node) => {
      const { id, op, args, input, src } = node;
      const name = givenName(node);
      const constants = args.filter((arg) => typeof arg === "number").slice(0, SHOWN_CONSTANTS);
      const shown = constants.map((value) => formatValue(value).replace(/(\.\d*[1-9])0+$/, "$1")).join(", ");
      const kind = input !== undefined ? "input" : name === undefined ? "plain" : "named";
      const detail = name === undefined ? shown : `${op} ${shown}`.trim();
      return { id, kind, title: name ?? op, detail, source: id, src } as const;
    }),
    ...outputs.map(
      ({ id, kind, target, src }) =>
        ({ id, kind: "output", title: target, detail: kind, source: drivers.get(id), src }) as const,
    ),
  ];
}

/** The graph, laid out. Until that is done, the graph before it. */
export function useScene(description: Description): Scene | undefined {
  const [scene, setScene] = useState<Scene | undefined>(undefined);
  useEffect(() => {
    const labels = labelled(description);
    const numbers = new Map(labels.map(({ id }, index) => [id, index]));
    const edges = description.edges.filter(({ from, to }) => numbers.has(from) && numbers.has(to));
    const pairs = edges.map(({ from, to }) => [numbers.get(from), numbers.get(to)]) as Shape["links"];
    return layOut({ count: labels.length, links: pairs }, (layout) => {
      const boxes = labels.map((label, index) => ({ ...label, ...(layout.boxes[index] as Point) }));
      const links = pairs.map(([start, end], index) => {
        const [from, to, bends] = [boxes[start] as Box, boxes[end] as Box, layout.bends[index] ?? []];
        return { from: from.id, to: to.id, path: linkPath(from, bends, to), ...around([from, to, ...bends]) };
      });
      setScene({ description, boxes, links, bounds: around(boxes) });
    });
  }, [description]);
  return scene;
}

const DIRECTIONS: Record<string, [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

/** The box that an arrow key leads to. */
export function neighbour(boxes: readonly Box[], from: Point, key: string): Box | undefined {
  const [dx, dy] = DIRECTIONS[key] ?? [0, 0];
  let best: Box | undefined;
  let least = Number.POSITIVE_INFINITY;
  for (const box of boxes) {
    const [x, y] = [box.x - from.x, box.y - from.y];
    const along = x * dx + y * dy;
    const cost = along + 3 * Math.abs(x * dy + y * dx);
    if (along > 0 && cost < least) [best, least] = [box, cost];
  }
  return best;
}
