import { chromium } from "playwright-core";

const QUIET = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

/** Headless Chromium for tests and benchmarks, which reaches for nothing but what it is sent to. */
export function launchBrowser(executablePath) {
  return chromium.launch({ executablePath, args: QUIET });
}
