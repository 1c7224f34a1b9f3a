import { useEffect, useState } from "preact/hooks";

/** The newest answer to a question that is asked again and again while the tab shows. Undefined after a failure. */
export function usePolled<T>(ask: (() => Promise<T>) | undefined, everyMs: number): T | undefined {
  const [answer, setAnswer] = useState<T | undefined>(undefined);
  useEffect(() => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    let ended = false;
    const poll = async (): Promise<void> => {
      const next = document.hidden ? undefined : await ask?.().catch(() => undefined);
      if (ended) return;
      setAnswer((last) => (JSON.stringify(last) === JSON.stringify(next) ? last : next));
      if (ask) timer = setTimeout(poll, everyMs);
    };
    void poll();
    return () => {
      ended = true;
      clearTimeout(timer);
    };
  }, [ask, everyMs]);
  return answer;
}
