import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { clamp, type Param, type Values } from "../format.js";
import { Panel, Tool } from "../shell/parts.js";
import { useObserved } from "../state/observable.js";
import type { BoardView } from "../state/view.js";
import { ParamRow } from "./param-row.js";

/** Each tuned param with its present value as its default. A timed one is left out: its default is its safe value. */
function asCode(params: readonly Param[], values: Values): string {
  const lines = params.flatMap(({ name, node, trigger, timeoutMs, min, max }) => {
    const value = values[node];
    if (trigger || timeoutMs !== undefined || value === undefined) return [];
    // Rounding to float32 can put a value a hair past its bound.
    const tuned = typeof value === "number" ? clamp(value, min ?? value, max ?? value) : value;
    const options = Object.entries({ default: tuned, min, max }).filter(([, given]) => given !== undefined);
    return `param(${JSON.stringify(name)}, { ${options.map((option) => option.join(": ")).join(", ")} })`;
  });
  return lines.join("\n");
}

/** A held Enter would click again and again, firing a trigger or flapping a switch. */
function pressOnce(event: KeyboardEvent): void {
  if (event.key === "Enter" && event.repeat) event.preventDefault();
}

export function ParamPanel({ view, params }: { view: BoardView; params: readonly Param[] }): JSX.Element {
  const adjustable = useObserved(view.adjustable);
  const [code, setCode] = useState<{ text: string; copied: boolean } | undefined>(undefined);
  const copy = async (): Promise<void> => {
    const text = asCode(params, view.reading.value?.values ?? {});
    setCode({ text, copied: false });
    // A page that came over plain HTTP from another computer has no clipboard.
    await navigator.clipboard?.writeText(text).then(
      () => setCode({ text, copied: true }),
      () => {},
    );
  };
  const tunable = params.some(({ trigger, timeoutMs }) => !trigger && timeoutMs === undefined);
  return (
    <Panel
      name="params"
      title="Params"
      tools={tunable && <Tool icon="code" label="Copy as code" onClick={copy} />}
    >
      {params.length === 0 && (
        <p class="hint">
          Each <code>param()</code> in the graph gets a slider or a switch here.
        </p>
      )}
      <fieldset disabled={!adjustable} onKeyDown={pressOnce}>
        <ul>
          {params.map((param) => (
            <ParamRow key={JSON.stringify(param)} view={view} param={param} />
          ))}
        </ul>
      </fieldset>
      {code && (
        <div class="code">
          <span class="hint" role="status">
            {code.copied ? "Copied" : "Select and copy"}
          </span>
          <Tool icon="close" label="Hide the code" onClick={() => setCode(undefined)} />
          <textarea
            readOnly
            aria-label="Params as code"
            rows={Math.min(8, params.length * 2)}
            value={code.text}
          />
        </div>
      )}
    </Panel>
  );
}
