import { readdir, readFile, realpath } from "node:fs/promises";
import { join } from "node:path";

/** Where Linux has mounted the drive of the board with this USB serial number. Other systems do not say. */
export async function mountPointOf(serial: string, root = "/"): Promise<string | undefined> {
  const disks = join(root, "dev", "disk", "by-id");
  try {
    const names = (await readdir(disks)).filter((name) => name.toLowerCase().includes(serial.toLowerCase()));
    const devices = await Promise.all(names.map((name) => realpath(join(disks, name))));
    const mounts = (await readFile(join(root, "proc", "mounts"), "utf8"))
      .split("\n")
      .map((line) => line.split(" "));
    const mountPoint = mounts.find(([device = ""]) => devices.includes(device))?.[1];
    return mountPoint?.replace(/\\([0-7]{3})/g, (_, octal: string) =>
      String.fromCharCode(Number.parseInt(octal, 8)),
    );
  } catch {
    return undefined;
  }
}
