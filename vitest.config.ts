import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const source = (path: string): string => fileURLToPath(new URL(`src/${path}/index.ts`, import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: /^kabuki-bridge$/, replacement: source("graph") },
      { find: /^kabuki-bridge\/client$/, replacement: source("client") },
      { find: /^kabuki-bridge\/sim$/, replacement: source("sim") },
    ],
  },
  test: {
    include: ["test/**/*.test.ts"],
    // Most tests spend their time waiting for a board, so no core need be left spare.
    maxWorkers: Math.min(availableParallelism(), 4),
    // Boards keep real time, so a shared machine that stalls for a second can trip a watchdog or a heartbeat.
    retry: process.env.CI ? 1 : 0,
    // Generous, because they only bound a hang: no test measures time.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 30_000, interval: 20 } },
  },
});
