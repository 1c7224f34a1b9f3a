const LARGEST_BYTES = 256 << 20;
const PAGE_BYTES = 65536;

/**
 * Garbage is not collected inside one long call, so a script that never returns could take gigabytes. Past
 * the limit it gets a MemoryError. This holds for all WebAssembly in the thread, so it is only for the worker.
 */
export function limitMemory(): void {
  const { grow } = WebAssembly.Memory.prototype;
  WebAssembly.Memory.prototype.grow = function (this: WebAssembly.Memory, pages: number): number {
    if (this.buffer.byteLength + pages * PAGE_BYTES > LARGEST_BYTES) throw new RangeError("too much memory");
    return grow.call(this, pages);
  };
}
