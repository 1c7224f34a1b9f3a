import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { Description } from "../format.js";
import { Panel } from "../shell/parts.js";
import { codeOf } from "../state/app.js";
import { useObserved } from "../state/observable.js";
import { usePolled } from "../state/poll.js";
import type { BoardView } from "../state/view.js";
import { BoardDrawing } from "./drawing.js";
import { World } from "./world.js";

const OBSERVE_EVERY_MS = 80;

export function BoardPanel({
  view,
  description,
}: {
  view: BoardView;
  description: Description;
}): JSX.Element {
  const observe = useMemo(() => {
    let real = false;
    return async () =>
      real
        ? undefined
        : view.client.call("virtual.get", { board: view.id }).catch((error) => {
            real = codeOf(error) === "virtual.not_virtual";
            return undefined;
          });
  }, [view]);
  const observed = usePolled(observe, OBSERVE_EVERY_MS);
  const values = useObserved(view.reading)?.values ?? {};
  const live = useObserved(view.live);
  // A graph that is not running drives failsafes, not its nodes' last values.
  const driven = live ? values : {};
  return (
    <Panel name="board" title="Board" note={observed ? "virtual" : "as the graph commands it"}>
      <BoardDrawing description={description} values={driven} observed={observed} />
      {observed && <World {...{ view, description, values, observed }} />}
    </Panel>
  );
}
