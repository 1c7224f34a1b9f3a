import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { vi } from "vitest";
import { programPath } from "./programs.js";

export interface UnixBoard {
  /** A serial device, which may be closed and opened again. */
  path: string;
  /** The board's working directory. */
  folder: string;
  /** Pulls the plug. */
  close(): Promise<void>;
}

/** A shell script's standard input and output behind a serial device. Needs socat. */
export async function startSerialDevice(script: string): Promise<UnixBoard> {
  const folder = mkdtempSync(join(tmpdir(), "kabuki-board-"));
  const path = join(folder, "tty");
  writeFileSync(join(folder, "device.sh"), `: > started\n${script}\n`);
  // The script has a terminal of its own, on which Ctrl-C is a signal, as unix MicroPython needs.
  const socat = spawn(
    programPath("socat"),
    ["pty,raw,echo=0,link=tty", "exec:sh device.sh,pty,setsid,ctty,stderr,raw,echo=0,isig=1"],
    // MicroPython would keep its REPL history in the home folder.
    { cwd: folder, stdio: "ignore", env: { ...process.env, HOME: join(folder, "no-home") } },
  );
  const exited = once(socat, "exit");
  const close = async (): Promise<void> => {
    socat.kill();
    await exited;
    rmSync(folder, { recursive: true, force: true });
  };
  try {
    await vi.waitUntil(() => existsSync(path) && existsSync(join(folder, "started")), {
      timeout: 30_000,
      interval: 10,
    });
  } catch (error) {
    await close();
    throw error;
  }
  return { path, folder, close };
}

/**
 * Unix MicroPython's REPL behind a serial device. Needs micropython and socat.
 * `main` is Python that is already running, as a board's main.py would be.
 */
export function startUnixBoard({
  heapKb = 100,
  main,
}: {
  heapKb?: number;
  main?: string;
} = {}): Promise<UnixBoard> {
  const micropython = `'${programPath("micropython")}' -X heapsize=${heapKb}k`;
  const first =
    main === undefined
      ? ""
      : `cat > main.py <<'END_OF_MAIN'\n${main}\nEND_OF_MAIN\n${micropython} -i main.py`;
  // A soft reset ends the process, so another takes its place.
  return startSerialDevice(`trap : INT\n${first}\nwhile [ -t 0 ] && ${micropython}; do :; done`);
}
