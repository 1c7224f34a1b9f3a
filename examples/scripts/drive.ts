// Flashes slide.ts and drives it to 30 degrees. With `kabuki serve --virtual` running: npx tsx drive.ts
import { connect } from "kabuki-bridge/client";
import slide from "./slide.js";

const client = await connect({ url: process.env.KABUKI_URL, token: process.env.KABUKI_TOKEN });
try {
  const board = client.board<typeof slide>();
  await board.claim();
  await board.flash(slide);
  await board.restart();

  // If this script dies, the board puts speed back to 0 by itself.
  const driving = await board.keepAlive({ speed: 60 });
  const { values } = await board.until(({ angle }) => angle >= 30, { timeoutMs: 60_000 });
  driving.stop();
  await board.set({ speed: 0 });
  console.log(`Arrived at ${values.angle.toFixed(0)} degrees.`);
} finally {
  client.close();
}
