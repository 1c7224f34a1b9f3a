// `npm start`: sets the clone up if it needs it, then runs `kabuki demo` with the flags given.
await import("./setup.mjs");
process.argv.splice(2, 0, "demo");
await import("../dist/cli/main.js");
