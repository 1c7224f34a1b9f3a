import { crc32 } from "node:zlib";
import { KabukiError } from "../common/errors.js";
import { CRC_OF_SEALED } from "../link/protocol.js";
import type { Remote } from "./remote.js";

/** The folder that the board boots from. */
export interface BootFolder {
  path: string;
  /** Such as `VCP+MSC`, where MSC is the USB drive. */
  usbMode: string | null;
  freeBytes: number;
  blockBytes: number;
  sizes: Record<string, number>;
}

const WRITE_PIECE = 1024;

/** The files in a board's boot folder, through firmware/kabuki_files.py. */
export class BoardFiles {
  readonly #remote: Remote;

  constructor(remote: Remote) {
    this.#remote = remote;
  }

  async folder(): Promise<BootFolder> {
    return JSON.parse((await this.#ask(["folder"])).toString()) as BootFolder;
  }

  async read(name: string, most = Infinity): Promise<Buffer> {
    const pieces: Buffer[] = [];
    for (let at = 0; at < most; ) {
      const piece = await this.#ask(["read", name, at]);
      if (piece.length === 0) break;
      pieces.push(piece);
      at += piece.length;
    }
    return Buffer.concat(pieces);
  }

  /** Whether the file ends in the right CRC. */
  async isSealed(name: string): Promise<boolean> {
    return (await this.#crc(name)) === CRC_OF_SEALED;
  }

  async write(name: string, data: Uint8Array, progress: (bytes: number) => void): Promise<void> {
    await this.#ask(["open", name]);
    for (let at = 0; at < data.length; at += WRITE_PIECE) {
      const piece = data.subarray(at, at + WRITE_PIECE);
      await this.#ask(["write"], piece);
      progress(piece.length);
    }
    await this.#ask(["close"]);
    if ((await this.#crc(name)) !== crc32(data)) {
      throw new KabukiError("store.failed", `${name} did not read back from the board as it was written.`);
    }
  }

  async rename(from: string, to: string): Promise<void> {
    await this.#ask(["rename", from, to]);
  }

  async remove(name: string): Promise<void> {
    await this.#ask(["remove", name]);
  }

  async #crc(name: string): Promise<number> {
    return Number((await this.#ask(["crc", name])).toString());
  }

  #ask(request: (string | number)[], data: Uint8Array = new Uint8Array(0)): Promise<Buffer> {
    return this.#remote.call(
      "files",
      Buffer.concat([Buffer.from(`${JSON.stringify(request)}\n`), data]),
      true,
    );
  }
}
