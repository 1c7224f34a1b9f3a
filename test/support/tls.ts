import { execFileSync } from "node:child_process";
import { programPath } from "./programs.js";

/** A key and its certificate for one IP address, as one PEM text. Needs openssl. */
export function selfSigned(address: string): string {
  const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout - -subj /CN=test";
  const flags = [...request.split(" "), "-addext", `subjectAltName=IP:${address}`];
  return execFileSync(programPath("openssl"), flags, { stdio: "pipe" }).toString();
}
