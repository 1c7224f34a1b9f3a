/** The first pieces of a stream, up to at least `size` or its end, and the whole stream again. */
export async function peek<Piece extends { length: number }>(
  stream: AsyncIterable<Piece>,
  size: number,
): Promise<[head: Piece[], whole: AsyncGenerator<Piece>]> {
  const pieces = stream[Symbol.asyncIterator]();
  const head: Piece[] = [];
  for (let length = 0; length < size; ) {
    const { done, value } = await pieces.next();
    if (done) break;
    head.push(value);
    length += value.length;
  }
  async function* whole(): AsyncGenerator<Piece> {
    try {
      yield* head;
      yield* { [Symbol.asyncIterator]: () => pieces };
    } finally {
      await pieces.return?.();
    }
  }
  return [head, whole()];
}
