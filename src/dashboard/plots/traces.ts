import type { Board } from "../../client/index.js";
import { type Description, type GraphNode, givenName, nameOf } from "../format.js";
import { Follower } from "../state/follower.js";
import { Observable } from "../state/observable.js";
import { History } from "./history.js";

/** Each reads on both a light and a dark ground. */
const COLOURS = [
  ...["#5b6cf5", "#e8820c", "#12a594", "#e5489a", "#2a9fe0", "#7fa914", "#a463f2", "#e5534b"],
  ...["#c29a06", "#2fb157", "#b5764a", "#d05ce3", "#0fb5cf", "#8391a8", "#f0788a", "#5f8f7b"],
];
const PLOTTED_AT_FIRST = 3;
/** A message a tick costs a browser more than drawing the ticks does. */
const FRAME_MS = 15;

export interface Trace {
  /** Stays the same across flashes, where the id may not. */
  key: string;
  id: string;
  name: string;
  boolean: boolean;
  colour: string;
}

const keyOf = (node: GraphNode): string => `${node.op} ${givenName(node) ?? node.id}`;

/** Which nodes are plotted, and every tick of them. */
export class Traces {
  readonly list = new Observable<readonly Trace[]>([]);
  readonly history = new History();
  readonly #follower: Follower;
  readonly #report: (problem: unknown) => void;
  #description: Description | undefined;
  #run: number | undefined;

  constructor(board: Board, report: (problem: unknown) => void) {
    this.#report = report;
    this.#follower = new Follower(
      board,
      ({ run, samples }) => this.history.add(run, this.#description?.rate ?? 1, samples, this.list.value),
      report,
    );
  }

  /** Given no description, it waits, and keeps what it has. */
  follow(description: Description | undefined, run: number | undefined): void {
    this.#run = run;
    if (description && description !== this.#description) this.#adopt(description);
    this.#set(this.list.value);
  }

  toggle(id: string): void {
    const list = this.list.value;
    const node = this.#description?.nodes.find((known) => known.id === id);
    const colour = COLOURS.find((free) => !list.some((trace) => trace.colour === free));
    if (list.some((trace) => trace.id === id)) this.#set(list.filter((trace) => trace.id !== id));
    else if (!colour) this.#report(`${COLOURS.length} nodes are plotted already. Remove one first.`);
    else if (node) this.#set([...list, traceOf(node, colour)]);
  }

  #adopt(description: Description): void {
    const { name, nodes, watch } = description;
    const edited = name === this.#description?.name;
    this.#description = description;
    const byKey = new Map(nodes.map((node) => [keyOf(node), node]));
    const kept = this.list.value.flatMap(({ key, colour }) => {
      const node = byKey.get(key);
      return node && edited ? traceOf(node, colour) : [];
    });
    if (kept.length > 0) {
      this.#set(kept);
      return;
    }
    const named = [...new Set(Object.values(watch))].slice(0, PLOTTED_AT_FIRST);
    const first = named.flatMap((id) => nodes.find((node) => node.id === id) ?? []);
    this.history.clear();
    this.#set(first.map((node, index) => traceOf(node, COLOURS[index] as string)));
  }

  #set(list: readonly Trace[]): void {
    this.history.keep(list.map(({ key }) => key));
    this.list.value = list;
    const run = this.#run;
    this.#follower.want(
      run === undefined ? undefined : { run, nodes: list.map(({ id }) => id), batchMs: FRAME_MS },
    );
  }
}

function traceOf(node: GraphNode, colour: string): Trace {
  return { key: keyOf(node), id: node.id, name: nameOf(node), boolean: node.type === "boolean", colour };
}
