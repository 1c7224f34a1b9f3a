import { type ChildProcessByStdio, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, lstatSync, mkdtempSync, readlinkSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import type { Readable, Writable } from "node:stream";
import { setTimeout as delay } from "node:timers/promises";
import { isKabukiError, KabukiError, messageOf } from "../common/errors.js";
import { packagePath } from "../common/paths.js";
import type { Transport } from "../link/transport.js";
import type { VirtualBoard } from "./board.js";

export interface Pty {
  /** The device that the link leads to. */
  device: string;
  /** Settles once it is all cleaned up: after `close`, or if the board or the relay has gone. */
  ended: Promise<void>;
  /** Removes the link. The board stays the caller's to close. */
  close(): Promise<void>;
}

type Relay = ChildProcessByStdio<Writable, Readable, null>;

/** Each makes this link in its own folder. Given the user's path, socat would delete whatever is there. */
const LINK = "tty";
const RELAYS: [string, string[]][] = [
  ["socat", [`pty,raw,echo=0,link=${LINK}`, "STDIO"]],
  ["python3", ["-I", packagePath("firmware", "virtual", "host", "pty_relay.py")]],
];
const START_MS = 15_000;
const RETRY_MS = 20;
const LONGEST_EARLY_BYTES = 4096;

function targetOf(link: string): string | undefined {
  try {
    return readlinkSync(link);
  } catch {
    return undefined;
  }
}

async function startRelay(): Promise<{ relay: Relay; device: string; exited: Promise<unknown> }> {
  const cwd = mkdtempSync(join(tmpdir(), "kabuki-pty-"));
  try {
    for (const [program, args] of RELAYS) {
      // In a group of its own, so that Ctrl-C reaches only us. It ends when its input does.
      const relay = spawn(program, args, { cwd, stdio: ["pipe", "pipe", "ignore"], detached: true });
      const exited = once(relay, "exit").catch(() => {});
      const deadline = performance.now() + START_MS;
      while (
        performance.now() < deadline &&
        (await Promise.race([exited.then(() => false), delay(5, true)]))
      ) {
        const device = targetOf(join(cwd, LINK));
        if (device) return { relay, device, exited };
      }
      if (relay.pid) relay.kill("SIGKILL");
    }
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
  throw new KabukiError(
    "virtual.no_pty",
    "A pseudo-terminal needs socat or python3, on Linux or macOS, and neither could make one. " +
      "Install socat, or use `kabuki serve --virtual`, which needs no serial device.",
  );
}

/** Only what an earlier run may have left is replaced: a link to nothing, or to a pseudo-terminal. */
function placeLink(device: string, link: string): void {
  const refuse = (why: string, cause?: unknown): KabukiError =>
    new KabukiError("virtual.bad_link", `Cannot make the link ${link}: ${why}. Choose another path.`, {
      cause,
    });
  const old = targetOf(link);
  const stale = old !== undefined && (!existsSync(link) || /^\/dev\/(pts\/|ttys)\d+$/.test(old));
  try {
    if (stale) rmSync(link);
    else if (lstatSync(link, { throwIfNoEntry: false })) throw refuse("something else is there already");
    symlinkSync(device, link);
  } catch (error) {
    throw isKabukiError(error) ? error : refuse(messageOf(error), error);
  }
}

/** Puts the board behind a serial device at `linkPath`, which stays in place while the board resets. */
export async function exposeOnPty(board: VirtualBoard, linkPath: string): Promise<Pty> {
  const link = resolve(linkPath);
  const { relay, device, exited } = await startRelay();
  let transport: Transport | undefined;
  /** A real port is missing while its board restarts. This one is not, so what is written then waits. */
  let early = Buffer.alloc(0);
  let over = false;
  let stalled = false;

  const stall = (on: boolean): void => {
    if (stalled !== on) board.set({ "usb.reading": !on }).catch(() => {});
    stalled = on;
  };
  const unlink = (): void => {
    if (targetOf(link) === device) rmSync(link, { force: true });
  };
  const connect = async (): Promise<void> => {
    transport = await board.connector.open({
      data: (bytes) => relay.stdin.write(bytes) || stall(true),
      closed: () => void reconnect(),
    });
    transport.write(early);
    early = Buffer.alloc(0);
    if (over) await transport.close();
  };
  const reconnect = async (): Promise<void> => {
    for (transport = undefined; !transport && !over; ) {
      if (board.closed) relay.kill("SIGKILL");
      await connect().catch(() => delay(RETRY_MS));
    }
  };
  const ended = exited.then(async () => {
    over = true;
    process.off("exit", unlink);
    unlink();
    stall(false);
    await transport?.close();
  });
  const close = (): Promise<void> => {
    relay.kill("SIGKILL");
    return ended;
  };

  // A write that fails means that the relay has gone, which `ended` deals with.
  relay.stdin.on("error", () => {}).on("drain", () => stall(false));
  relay.stdout.on("data", (bytes: Buffer) => {
    if (transport) transport.write(bytes);
    else early = Buffer.concat([early, bytes]).subarray(-LONGEST_EARLY_BYTES);
  });
  process.on("exit", unlink);
  try {
    await connect();
    placeLink(device, link);
  } catch (error) {
    await close();
    throw error;
  }
  return { device, ended, close };
}
