import { readFile, stat } from "node:fs/promises";
import { isAbsolute, relative, resolve, sep } from "node:path";
import { isKabukiError, KabukiError, messageOf } from "./errors.js";

const MEBIBYTE = 2 ** 20;

/** A path as it should stand in a message: relative to the working folder where it lies inside, else absolute. */
export function shortPath(path: string): string {
  const inside = relative(process.cwd(), path);
  return inside === "" || inside.split(sep)[0] === ".." || isAbsolute(inside) ? resolve(path) : inside;
}

/** Why the system refused to read or write a file, as a `file.*` error. */
export function fileError(path: string, action: "read" | "write", cause: unknown): KabukiError {
  const name = shortPath(path);
  switch ((cause as NodeJS.ErrnoException).code) {
    case "ENOENT":
    case "ENOTDIR":
      return new KabukiError(
        "file.missing",
        action === "read"
          ? `There is no file ${name}. Check the name and the folder.`
          : `Cannot write ${name}: its folder does not exist.`,
      );
    case "EISDIR":
      return new KabukiError("file.folder", `${name} is a folder. Name a file.`);
    case "EEXIST":
      return new KabukiError("file.exists", `A file named ${name} is in the way. Choose another name.`);
    case "EACCES":
    case "EPERM":
      return new KabukiError("file.forbidden", `You do not have permission to ${action} ${name}.`);
    default:
      return new KabukiError("file.failed", `Cannot ${action} ${name}: ${messageOf(cause)}`, { cause });
  }
}

/** Reads a file that the user named, refusing a folder, a device, or a file over the limit. */
export async function readUserFile(path: string, mostMebibytes: number): Promise<Uint8Array> {
  try {
    const found = await stat(path);
    if (!found.isFile() && !found.isDirectory()) {
      throw new KabukiError("file.special", `${shortPath(path)} is a device or a pipe. Name a file.`);
    }
    if (found.size > mostMebibytes * MEBIBYTE) {
      throw new KabukiError(
        "file.too_large",
        `${shortPath(path)} is too large: the limit is ${mostMebibytes} MiB. Is it the right file?`,
      );
    }
    return await readFile(path);
  } catch (error) {
    throw isKabukiError(error) ? error : fileError(path, "read", error);
  }
}
