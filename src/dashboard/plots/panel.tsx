import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { clamp, formatValue } from "../format.js";
import { Icon, Panel, Tool } from "../shell/parts.js";
import { Observable, useObserved } from "../state/observable.js";
import type { BoardView } from "../state/view.js";
import { Chart } from "./chart.js";
import { downloadCsv } from "./export.js";
import type { History } from "./history.js";

const SHORTEST_MS = 20;
const LONGEST_MS = 1_280_000;
/** A long span scrolls slowly, and is redrawn only as often as it visibly moves. */
const LONGEST_REST_MS = 400;

interface Frame {
  spanMs: number;
  /** While paused, what was held then and the time at the right edge. */
  paused?: { history: History; to: number };
}

function Legend(props: {
  view: BoardView;
  history: History;
  pointed: Observable<number | undefined>;
}): JSX.Element {
  const { view, history } = props;
  const pointed = useObserved(props.pointed);
  // Read from the history, at the pace of the other values on the page.
  useObserved(view.reading);
  const row = Math.min(history.end - 1, pointed === undefined ? history.end : history.rowAt(pointed));
  return (
    <ul class="legend" aria-label="Plotted nodes">
      {useObserved(view.traces.list).map(({ key, id, name, colour, boolean }) => {
        const value = history.valueAt(key, row);
        return (
          <li key={key} style={{ "--trace": colour }}>
            <span class="name">{name}</span>
            <span class="value">{formatValue(boolean && value !== undefined ? value !== 0 : value)}</span>
            <button type="button" aria-label={`Stop plotting ${name}`} onClick={() => view.traces.toggle(id)}>
              <Icon name="close" />
            </button>
          </li>
        );
      })}
    </ul>
  );
}

export function PlotPanel({ view, graph }: { view: BoardView; graph: string }): JSX.Element {
  const traces = useObserved(view.traces.list);
  const [frame, setFrame] = useState<Frame>({ spanMs: 10_000 });
  const [stacked, setStacked] = useState(false);
  const [tall, setTall] = useState(false);
  const [pointed] = useState(() => new Observable<number | undefined>(undefined));
  const host = useRef<HTMLDivElement | null>(null);
  const current = useRef(frame);
  current.current = frame;
  const { spanMs, paused } = frame;
  const history = paused?.history ?? view.traces.history;
  const [oldest, newest] = history.span ?? [0, 0];

  const pauseAt = (to: number | undefined, span: number): void => {
    const held = current.current.paused?.history ?? view.traces.history.frozen();
    const edge = Math.min(to ?? Number.POSITIVE_INFINITY, held.span?.[1] ?? 0);
    setFrame({ spanMs: clamp(span, SHORTEST_MS, LONGEST_MS), paused: { history: held, to: edge } });
  };
  const zoom = (factor: number): void => {
    const span = clamp(spanMs * factor, SHORTEST_MS, LONGEST_MS);
    if (paused) pauseAt(paused.to + (span - spanMs) / 2, span);
    else setFrame({ spanMs: span });
  };

  useEffect(() => {
    // A node that is added while paused has nothing to show.
    const held = current.current.paused?.history;
    if (held && traces.some(({ key }) => !held.columns.has(key)))
      setFrame({ spanMs: current.current.spanMs });
    const element = host.current;
    if (!element) return;
    const chart = new Chart(element, traces, stacked, {
      selected: (from, to) => pauseAt(to, to - from),
      pointed: (time) => (pointed.value = time),
    });
    let drawn: { frame: Frame; end: number; at: number } | undefined;
    let request = requestAnimationFrame(function draw(at) {
      request = requestAnimationFrame(draw);
      const now = current.current;
      const shown = now.paused?.history ?? view.traces.history;
      const pixelMs = Math.min(LONGEST_REST_MS, now.spanMs / chart.width);
      if (drawn?.frame === now && (drawn.end === shown.end || at - drawn.at < pixelMs / 2)) return;
      drawn = { frame: now, end: shown.end, at };
      const to = now.paused?.to ?? shown.span?.[1] ?? 0;
      chart.show(shown, to - now.spanMs, to);
    });
    const sizes = new ResizeObserver(() => {
      chart.resize(element.clientWidth, element.clientHeight);
      drawn = undefined;
    });
    sizes.observe(element);
    return () => {
      cancelAnimationFrame(request);
      sizes.disconnect();
      chart.close();
    };
  }, [view, traces, stacked]);

  const tools = traces.length > 0 && (
    <>
      <Tool icon="minus" label="Show more time" onClick={() => zoom(2)} />
      <output class="span" aria-label="Time shown">
        {Number((spanMs / 1000).toPrecision(3))} s
      </output>
      <Tool icon="plus" label="Show less time" onClick={() => zoom(0.5)} />
      <Tool icon="lanes" label="A lane for each" pressed={stacked} onClick={() => setStacked(!stacked)} />
      <Tool
        icon={paused ? "play" : "pause"}
        label="Pause the plot"
        pressed={paused !== undefined}
        onClick={() => (paused ? setFrame({ spanMs }) : pauseAt(undefined, spanMs))}
      />
      <Tool icon="tall" label="Enlarge the plot" pressed={tall} onClick={() => setTall(!tall)} />
      <Tool icon="download" label="Export CSV" onClick={() => downloadCsv(graph, history, traces)} />
    </>
  );
  return (
    <Panel name={tall ? "plots tall" : "plots"} title="Plot" note={paused && "paused"} tools={tools}>
      {traces.length === 0 ? (
        <p class="hint centred">Click any node in the graph to plot it.</p>
      ) : (
        <>
          <Legend view={view} history={history} pointed={pointed} />
          <div
            class="chart"
            ref={host}
            role="img"
            aria-label={`Plot of ${traces.map(({ name }) => name).join(", ")}`}
            onWheel={(event) => {
              event.preventDefault();
              zoom(2 ** clamp(event.deltaY / 400, -1, 1));
            }}
          />
          {paused && oldest + spanMs < newest && (
            <input
              class="scrub"
              type="range"
              aria-label="Scroll through time"
              min={oldest + spanMs}
              max={newest}
              step="any"
              value={paused.to}
              onInput={(event) => pauseAt(event.currentTarget.valueAsNumber, spanMs)}
            />
          )}
        </>
      )}
    </Panel>
  );
}
