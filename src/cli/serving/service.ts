import { type Board, createFleet, type FlashResult, type Fleet } from "../../board/index.js";
import { isKabukiError } from "../../common/errors.js";
import type { BoardConfig } from "../../config/index.js";
import { type Daemon, type Logger, startDaemon } from "../../daemon/index.js";
import { serialConnector } from "../../link/serial.js";
import { type LoadOptions, loadGraph } from "../../loader/index.js";
import { VirtualBoard } from "../../virtual/index.js";
import { isNamed } from "../daemon-board.js";
import { describeError } from "../failure.js";
import { interrupted, interruptSignal } from "../interrupt.js";
import { print } from "../output.js";
import { describeFlash, flashWarnings } from "../wording.js";
import { Keeper } from "./keeper.js";
import type { Settings } from "./settings.js";

/** A daemon with its boards, as `serve`, `dev` and `demo` run it. */
export class Service {
  readonly fleet: Fleet;
  readonly daemon: Daemon;
  readonly log: Logger;
  readonly settings: Settings;
  /** The board that `dev` flashes, which the config file's graphs leave alone. */
  developing: Board | undefined;
  /** Undone in order when the service ends, before the daemon and the boards. */
  readonly cleanups: (() => unknown)[] = [];

  constructor(fleet: Fleet, daemon: Daemon, log: Logger, settings: Settings) {
    this.fleet = fleet;
    this.daemon = daemon;
    this.log = log;
    this.settings = settings;
  }

  /** Sends what a graph file prints to the log. */
  get loadOptions(): LoadOptions {
    return { print: (text) => this.log.info({ source: "graph file" }, text.trimEnd()) };
  }

  logError(error: unknown): void {
    this.log.error(isKabukiError(error) ? { code: error.code } : {}, describeError(error));
  }

  logFlash(board: Board, result: FlashResult): void {
    for (const warning of flashWarnings(result)) this.log.warn(warning);
    this.log.info(describeFlash(result, board.summary.id));
  }

  progressOf(board: Board): (step: string, done: number) => void {
    let last = { step: "", done: 1 };
    return (step, done) => {
      if (step !== last.step || done < last.done) this.log.info({ board: board.summary.id }, `${step}…`);
      last = { step, done };
    };
  }

  /** Gives a board the graph that the config file has for it, whenever it is idle. */
  keepConfigured(board: Board, { graph: path, persist }: BoardConfig): void {
    if (path === undefined) return;
    const keeper = new Keeper(board, {
      whenEmpty: async () => {
        const { graph } = await loadGraph(path, this.loadOptions);
        return board === this.developing ? undefined : graph;
      },
      persist,
      progress: this.progressOf(board),
      flashed: (result) => this.logFlash(board, result),
      failed: (error) => this.logError(error),
    });
    this.cleanups.push(() => keeper.close());
  }
}

function addBoards(service: Service, virtualBoards: VirtualBoard[]): void {
  const { fleet, settings, log } = service;
  fleet.on("added", (board) => {
    const config = settings.boards.find(({ name, device }) => isNamed(board.summary, device ?? name));
    if (config) service.keepConfigured(board, config);
  });
  for (const name of settings.virtual) {
    const board = new VirtualBoard({ name, model: settings.model });
    virtualBoards.push(board);
    fleet.add(board.connector);
  }
  for (const path of settings.devices) fleet.add(serialConnector(path));
  if (!settings.discover) return;
  log.info("looking for Pyboards on USB; with none to hand, use --virtual");
  fleet.discover();
}

/** Serves until interrupted, or until `begin` fails. Every board's graph runs on afterwards. */
export async function runService(
  settings: Settings,
  log: Logger,
  begin: (service: Service) => Promise<void> = async () => {},
): Promise<void> {
  interruptSignal();
  const configured = settings.boards.map(({ name, serial, device = "" }) => [name, serial ?? device]);
  const unnamed = settings.virtual.filter((port) => !configured.some(([name]) => name === port));
  const fleet = createFleet({
    names: Object.fromEntries([...configured, ...unnamed.map((port) => [port, port])]),
  });
  const virtualBoards: VirtualBoard[] = [];
  // The daemon goes first, so that a port in use or a missing token leaves every board untouched.
  const daemon = await startDaemon({ ...settings.daemon, fleet, virtualBoards, logger: log });
  const service = new Service(fleet, daemon, log, settings);
  try {
    addBoards(service, virtualBoards);
    print(`Dashboard and API: ${daemon.url}`);
    await Promise.race([begin(service).then(interrupted), interrupted()]);
  } finally {
    const undone = Promise.allSettled(service.cleanups.map((cleanup) => cleanup()));
    await daemon.close();
    await fleet.close();
    await Promise.all([undone, ...virtualBoards.map((board) => board.close())]);
  }
}
