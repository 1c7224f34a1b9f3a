// `npm start`: sets the clone up if it needs it, then runs `kabuki demo` with the flags given.
const parent = process.ppid;
await import("./setup.mjs");

// npm hands SIGTERM to a shell, which dies without passing it on. That must not leave a daemon holding the port.
const orphanCheck = setInterval(() => {
  if (process.ppid === parent) return;
  clearInterval(orphanCheck);
  process.kill(process.pid, "SIGTERM");
}, 200).unref();

process.argv.splice(2, 0, "demo");
await import("../dist/cli/main.js");
