/** The powers of ten that a double holds exactly. */
const POWERS = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/** The shortest decimal that rounds to the same float32, so that 0.1 reads 0.1 and not 0.10000000149. */
export function tidyFloat32(value: number): number {
  if (!Number.isFinite(value) || (Number.isInteger(value) && Math.abs(value) <= 2 ** 24)) return value;
  const size = Math.abs(value);
  const exponent = Math.floor(Math.log10(size));
  for (let digits = 6; ; digits++) {
    // Dividing by an exact power gives the double nearest to the decimal, far sooner than going through text.
    const scale = POWERS[digits - 1 - exponent];
    const shorter = scale ? Math.round(size * scale) / scale : Number(size.toPrecision(digits));
    if (digits === 9 || Math.fround(shorter) === size) return value < 0 ? -shorter : shorter;
  }
}
