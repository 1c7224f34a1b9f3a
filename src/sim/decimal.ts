import { tidyFloat32 } from "../common/float32.js";

/** The length of -999999900000000000000, which is where exponents take over. */
export const LONGEST_DECIMAL = 22;
const [MINUS, POINT, ZERO] = [0x2d, 0x2e, 0x30];

/** Writes a whole number below 2^31 with a point `places` from its end, and gives where the text ends. */
function writeDigits(bytes: Buffer, at: number, digits: number, places: number): number {
  let count = 1;
  for (let limit = 10; limit <= digits || count <= places; limit *= 10) count++;
  const end = at + count + (places > 0 ? 1 : 0);
  let rest = digits | 0;
  for (let place = 0, to = end; place < count; place++) {
    if (place === places && places > 0) bytes[--to] = POINT;
    bytes[--to] = ZERO + (rest % 10);
    rest = (rest / 10) | 0;
  }
  return end;
}

/** Writes what `String(value)` gives, and mostly without making that string, which is slow. */
export function writeDecimal(bytes: Buffer, at: number, value: number): number {
  const size = Math.abs(value);
  for (let places = 0, scale = 1; places < 15 && size * scale < 1e9; places++, scale *= 10) {
    const digits = Math.round(size * scale);
    if (digits / scale !== size) continue;
    if (size > 0 && size < 1e-6) break;
    if (value < 0) bytes[at] = MINUS;
    return writeDigits(bytes, value < 0 ? at + 1 : at, digits, places);
  }
  return at + bytes.write(String(value), at, "latin1");
}

/** Writes the shortest decimal that reads back as this float32. */
export function writeFloat32(bytes: Buffer, at: number, value: number): number {
  return writeDecimal(bytes, at, tidyFloat32(value));
}
