import { messageOf } from "../../common/errors.js";
import type { App } from "./app.js";

/** After this, the socket may be dead or clogged with samples, and the stop also goes by HTTP. */
const SOCKET_PATIENCE_MS = 300;
const GIVE_UP_MS = 4000;

async function stopByHttp({ address, token }: App, board: string): Promise<void> {
  const reply = await fetch(`${address}api/board.stop`, {
    method: "POST",
    headers: { "content-type": "application/json", ...(token && { authorization: `Bearer ${token}` }) },
    body: JSON.stringify({ board }),
    signal: AbortSignal.timeout(GIVE_UP_MS),
  }).catch(() => {
    throw new Error("The daemon does not answer.");
  });
  if (!reply.ok) throw new Error((await reply.json()).error.message);
}

async function stopOne(app: App, board: string): Promise<string | undefined> {
  const bySocket = app.client.value?.board(board).stop({ timeoutMs: GIVE_UP_MS }) ?? Promise.reject();
  const late = new Promise((_, reject) => setTimeout(reject, SOCKET_PATIENCE_MS));
  const byHttp = Promise.race([bySocket, late]).catch(() => stopByHttp(app, board));
  return Promise.any([byHttp, bySocket]).then(
    () => undefined,
    ({ errors }: AggregateError) => `${board}: ${messageOf(errors[0])}`,
  );
}

/** Stops these boards, or else all of them. */
export async function stop(app: App, boards = app.boards.value?.map(({ id }) => id) ?? []): Promise<void> {
  const outcomes = Promise.all(boards.map((board) => stopOne(app, board)));
  app.letGo.value++;
  app.stopFailure.value = (await outcomes).filter(Boolean).join("\n") || undefined;
}

/** Listens on the window, ahead of every component, so that no focus and no failed panel can swallow the key. */
export function stopOnEscape(app: App): void {
  const pressed = ({ key, repeat }: KeyboardEvent): void => {
    if (key === "Escape" && !repeat && app.mayControl.value) void stop(app);
  };
  addEventListener("keydown", pressed, { capture: true });
}
