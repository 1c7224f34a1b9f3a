import type { ComponentChildren, JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { BoardEntry, Diagnostic } from "../../client/index.js";
import { formatLocation } from "../../common/errors.js";
import { printableLines } from "../../common/printable.js";
import type { App } from "../state/app.js";
import { useObserved } from "../state/observable.js";
import { usePolled } from "../state/poll.js";

const FAULT_EVERY_MS = 1000;

interface BannerProps {
  tone: "bad" | "warn";
  title: string;
  text?: string | null;
  /** Shown as it was written. */
  listing?: string;
  children?: ComponentChildren;
}

function Banner({ tone, title, text, listing, children }: BannerProps): JSX.Element {
  return (
    <div class={`banner ${tone}`} role={tone === "bad" ? "alert" : "status"}>
      <p>
        <strong>{title}</strong> {text && printableLines(text)}
      </p>
      {children}
      {listing && <pre>{printableLines(listing.trimEnd())}</pre>}
    </div>
  );
}

function placeOf({ location }: Diagnostic): string | undefined {
  return location && `${formatLocation(location)}\n${location.text ?? ""}`;
}

function BoardBanner({ app, entry }: { app: App; entry: BoardEntry }): JSX.Element | null {
  const client = useObserved(app.client);
  const [mayControl, locked] = [useObserved(app.mayControl), useObserved(app.locked)];
  const { id: board, state, detail } = entry;
  const fault = usePolled(
    useMemo(
      () => (client && state === "faulted" ? () => client.call("board.fault", { board }) : undefined),
      [client, board, state],
    ),
    FAULT_EVERY_MS,
  )?.fault;
  const action = (label: string, method: "board.resume" | "graph.restart" | "board.acquire"): JSX.Element => (
    <button
      type="button"
      class="button"
      disabled={!mayControl || locked}
      onClick={() => client?.call(method, { board }).catch(app.report)}
    >
      {label}
    </button>
  );
  switch (state) {
    case "stopped":
      return (
        <Banner
          tone="warn"
          title="Stopped."
          text="Outputs are at their failsafes, and the graph does not tick."
        >
          {action("Restart", "graph.restart")}
          {action("Resume", "board.resume")}
        </Banner>
      );
    case "faulted":
      return (
        <Banner tone="bad" title="The graph has faulted." text={detail} listing={fault?.traceback}>
          {action("Restart", "graph.restart")}
        </Banner>
      );
    case "released":
      return (
        <Banner tone="warn" title="Released." text="Another tool may have the serial port.">
          {action("Take it back", "board.acquire")}
        </Banner>
      );
    case "offline":
      return <Banner tone="bad" title="The board is offline, and may still be moving." text={detail} />;
    default:
      return entry.claimed ? (
        <Banner tone="warn" title="Another client has sole control." text="Stop still works." />
      ) : null;
  }
}

export function Banners({ app, entry }: { app: App; entry: BoardEntry | undefined }): JSX.Element {
  const link = useObserved(app.link);
  const unstopped = useObserved(app.failedStops).map(({ board, message }) => `${board}: ${message}`);
  return (
    <div class="banners">
      {unstopped.length > 0 && (
        <Banner
          tone="bad"
          title="The stop was not confirmed. Cut the motors' power."
          text={unstopped.join("\n")}
        >
          <button type="button" class="button" onClick={() => (app.failedStops.value = [])}>
            Dismiss
          </button>
        </Banner>
      )}
      {link.state === "lost" && <Banner tone="bad" title="Trying to reach the daemon." text={link.reason} />}
      {link.state === "connected" && entry && <BoardBanner key={entry.id} app={app} entry={entry} />}
      {useObserved(app.diagnostics).map((problem) => (
        <Banner
          key={JSON.stringify(problem)}
          tone="bad"
          title="The graph was not flashed."
          text={problem.message}
          listing={placeOf(problem)}
        />
      ))}
    </div>
  );
}
