import { statSync } from "node:fs";
import { resolve } from "node:path";
import { hostName, originName } from "../common/addresses.js";
import { decodeText } from "../common/encoding.js";
import { readUserFile, shortPath } from "../common/files.js";
import { quote } from "../common/text.js";
import { checkToken } from "../common/tokens.js";
import { modelNamed } from "../models/index.js";
import { ConfigDocument, type Entry } from "./document.js";

const CONFIG_VERSION = 1;
const MOST_MEBIBYTES = 1;
const MOST_VIRTUAL_BOARDS = 32;

export interface BoardConfig {
  name: string;
  /** Exactly one of `serial` and `device` is set. */
  serial?: string;
  device?: string;
  /** An absolute path. */
  graph?: string;
  persist?: boolean;
}

/** The paths of two PEM files. */
export interface TlsFiles {
  cert: string;
  key: string;
}

export interface Config {
  version?: number;
  host?: string;
  port?: number;
  token?: string;
  readToken?: string;
  allowPython?: boolean;
  allowedHosts?: string[];
  allowedOrigins?: string[];
  tls?: TlsFiles;
  virtual?: number;
  model?: string;
  boards?: BoardConfig[];
}

function readVersion(document: ConfigDocument, entry: Entry): number {
  const version = document.wholeNumber(entry, 1, 1000);
  if (version === CONFIG_VERSION) return version;
  const message = `This file is of version ${version}, and this kabuki reads version ${CONFIG_VERSION}. Upgrade it.`;
  throw document.mistake(entry.offset, "config.version", message);
}

function readFilePath(document: ConfigDocument, entry: Entry): string {
  const path = document.path(entry);
  let problem = "is not a file";
  try {
    if (statSync(path).isFile()) return path;
  } catch (error) {
    problem = (error as NodeJS.ErrnoException).code === "EACCES" ? "you may not read" : "does not exist";
  }
  throw document.invalid(
    entry,
    `names ${shortPath(path)}, which ${problem}. Paths start at the config file's folder.`,
  );
}

function readTls(document: ConfigDocument, entry: Entry): TlsFiles {
  const file = (item: Entry): string => readFilePath(document, item);
  const { cert, key } = document.settings<TlsFiles>(entry, { cert: file, key: file });
  if (cert && key) return { cert, key };
  throw document.invalid(entry, "needs both cert and key.");
}

function readBoards(document: ConfigDocument, parent: Entry): BoardConfig[] {
  const owners = new Map<string, string>();
  return document.entries(parent).map((entry) => {
    const board = document.settings<Omit<BoardConfig, "name">>(entry, {
      serial: document.text,
      device: document.text,
      graph: (item) => readFilePath(document, item),
      persist: document.flag,
    });
    const identity = board.serial?.toUpperCase() ?? board.device;
    if (identity === undefined || (board.serial && board.device)) {
      throw document.invalid(entry, "needs either serial or device. `kabuki boards` shows both.");
    }
    const owner = owners.get(identity);
    if (owner !== undefined) throw document.invalid(entry, `is the same board as ${quote(owner)}. Keep one.`);
    owners.set(identity, entry.name);
    if (board.persist && !board.graph) throw document.invalid(entry, "has persist, but no graph to store.");
    return { name: entry.name, ...board };
  });
}

/** Reads a daemon's YAML config file. Rejects with a `config.*` error that names the line. */
export async function loadConfig(path: string): Promise<Config> {
  const document = new ConfigDocument(resolve(path), decodeText(await readUserFile(path, MOST_MEBIBYTES)));
  // Checked first: a newer file's new settings are no mistake.
  const version = document.entries(document.root).find(({ name }) => name === "version");
  if (version) readVersion(document, version);

  return document.settings<Config>(document.root, {
    version: (entry) => readVersion(document, entry),
    host: (entry) => document.checked(entry, hostName),
    port: (entry) => document.wholeNumber(entry, 0, 65535),
    token: (entry) => document.checked(entry, checkToken),
    readToken: (entry) => document.checked(entry, checkToken),
    allowPython: document.flag,
    allowedHosts: (entry) => document.list(entry, hostName),
    allowedOrigins: (entry) => document.list(entry, originName),
    tls: (entry) => readTls(document, entry),
    virtual: (entry) => document.wholeNumber(entry, 0, MOST_VIRTUAL_BOARDS),
    model: (entry) => modelNamed(document.checked(entry, modelNamed)).name,
    boards: (entry) => readBoards(document, entry),
  });
}
