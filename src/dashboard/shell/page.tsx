import type { ComponentChildren, JSX } from "preact";
import { useEffect, useMemo } from "preact/hooks";
import type { BoardEntry, Client } from "../../client/index.js";
import { BoardPanel } from "../board/panel.js";
import { PadPanel } from "../controls/pad.js";
import { ParamPanel } from "../controls/params.js";
import { GraphPanel } from "../graph/panel.js";
import { PlotPanel } from "../plots/panel.js";
import type { App } from "../state/app.js";
import { useObserved } from "../state/observable.js";
import { BoardView } from "../state/view.js";
import { Banners } from "./banners.js";
import { LogPanel } from "./log.js";
import { Guard } from "./parts.js";
import { TopBar } from "./top-bar.js";

function Welcome({ title, children }: { title: string; children?: ComponentChildren }): JSX.Element {
  return (
    <section class="panel welcome">
      <h2>{title}</h2>
      {children}
    </section>
  );
}

function TokenForm({ app, reason }: { app: App; reason: string | undefined }): JSX.Element {
  const submit = (event: Event): void => {
    event.preventDefault();
    const field = (event.currentTarget as HTMLElement).querySelector("input") as HTMLInputElement;
    void app.signIn(field.value.trim());
    field.value = "";
  };
  return (
    <Welcome title="This daemon needs a token">
      <p class="hint">
        Enter the one given to <code>--token</code> to control the robot, or to <code>--read-token</code> to
        watch it.
      </p>
      <form onSubmit={submit}>
        <input type="password" aria-label="Token" placeholder="Token" autocomplete="off" required />
        <button type="submit" class="button primary">
          Connect
        </button>
      </form>
      {reason && (
        <p class="refusal" role="alert">
          {reason}
        </p>
      )}
    </Welcome>
  );
}

function Workspace({ app, client, entry }: { app: App; client: Client; entry: BoardEntry }): JSX.Element {
  const { id, state, detail } = entry;
  const view = useMemo(() => new BoardView(app, client, id), [app, client, id]);
  useEffect(() => () => view.close(), [view]);
  const description = useObserved(view.description);
  const live = useObserved(view.live);
  const log = <LogPanel app={app} board={id} />;
  if (!description) {
    return (
      <main class="bare">
        <Welcome title={state === "idle" ? `${id} has no graph` : `Waiting for ${id}`}>
          {detail && <p class="hint">{detail}</p>}
          {state === "idle" && (
            <p class="hint">
              Give it one with <code>kabuki flash graph.ts</code>, and it appears here.
            </p>
          )}
        </Welcome>
        {log}
      </main>
    );
  }
  const { name, params } = description;
  return (
    <main class={live ? "workspace" : "workspace stale"}>
      {!live && state === "running" && (
        <p class="lag" role="status">
          No fresh values
        </p>
      )}
      <div class="side" key={name}>
        <Guard>
          <ParamPanel view={view} params={params} />
          <PadPanel view={view} params={params} />
        </Guard>
        <Guard>
          <BoardPanel view={view} description={description} />
        </Guard>
      </div>
      <Guard>
        <GraphPanel key={name} view={view} description={description} />
      </Guard>
      <Guard>
        <PlotPanel key={name} view={view} graph={name} />
      </Guard>
      {log}
    </main>
  );
}

export function Page({ app }: { app: App }): JSX.Element {
  const [client, link] = [useObserved(app.client), useObserved(app.link)];
  const [boards, chosen] = [useObserved(app.boards), useObserved(app.chosen)];
  const notice = useObserved(app.notice);
  const entry = boards?.find(
    ({ id, serial, port }) => chosen === undefined || [id, serial, port].includes(chosen),
  );
  const title = entry
    ? `${entry.graph ?? entry.id}: ${link.state === "lost" ? "disconnected" : entry.state} · Kabuki`
    : "Kabuki";
  useEffect(() => {
    document.title = title;
  }, [title]);
  return (
    <>
      <TopBar app={app} entry={entry} />
      <Guard>
        <Banners app={app} entry={entry} />
      </Guard>
      <Guard key={`${entry?.id} ${app.token}`}>
        {client && entry ? (
          <Workspace app={app} client={client} entry={entry} />
        ) : (
          <main class="bare">
            {link.state === "needs-token" ? (
              <TokenForm app={app} reason={link.reason} />
            ) : boards?.length ? (
              <Welcome title={`There is no board ${chosen}`}>
                {boards.map(({ id }) => (
                  <button key={id} type="button" class="button" onClick={() => app.choose(id)}>
                    Show {id}
                  </button>
                ))}
              </Welcome>
            ) : boards ? (
              <Welcome title="No board yet">
                <p class="hint">
                  Plug in a Pyboard, or try a virtual one with <code>kabuki serve --virtual</code>.
                </p>
              </Welcome>
            ) : (
              <Welcome title="Connecting…" />
            )}
          </main>
        )}
      </Guard>
      <div class="notice" role="alert">
        {notice}
      </div>
    </>
  );
}
