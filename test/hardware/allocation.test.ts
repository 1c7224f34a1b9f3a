import { pythonDriver } from "kabuki-bridge";
import { describe, expect, it } from "vitest";
import { useBench } from "./bench.js";
import { everything } from "./everything.js";

/**
 * Runs the read, write and serve of every driver that the board has, with the heap locked, and prints those that
 * allocate. The virtual board's small integers are as wide as a Pyboard's, and it locks the heap for interrupts
 * itself. Our own names are shortened on a board, so things are found by their modules.
 */
const warden = pythonDriver({
  source: `
    import sys
    from micropython import heap_lock, heap_unlock

    def member(owner, module):
        return [value for value in owner.__dict__.values() if getattr(type(value), "__module__", "") == module][0]

    class Warden:
        calls = guarded = depth = 0

        def __init__(self):
            self.culprits = set()
            for name, module in sys.modules.items():
                if name.startswith("kabuki_") and name not in ("kabuki_python", "kabuki_channel"):
                    for kind in module.__dict__.values():
                        if isinstance(kind, type) and getattr(kind, "__module__", "") == name and kind.__bases__ != (object,):
                            for method in set(kind.__dict__) & {"read", "write", "serve"}:
                                self.guarded += 1
                                setattr(kind, method, self.locked(getattr(kind, method), name + "." + method))

        def locked(self, method, name):
            def call(device):
                if not self.calls:
                    self.excuse_engine(member(member(device, "kabuki_runtime"), "kabuki_link"))
                self.calls += 1
                self.depth += 1
                heap_lock()
                try:
                    return method(device)
                except MemoryError:
                    pass
                finally:
                    heap_unlock()
                    self.depth -= 1
                if name not in self.culprits:
                    self.culprits.add(name)
                    print(name, "allocates")
            return call

        def excuse_engine(self, link):
            """The portable engine allocates to seal a frame, which is not the driver's doing."""
            engine = list(sys.modules["kabuki_portable"].__dict__.values())
            name, seal = [pair for pair in link.__dict__.items() if callable(pair[1]) and pair[1] in engine][0]
            def unlocked(frame, size):
                for _ in range(self.depth):
                    heap_unlock()
                sealed = seal(frame, size)
                for _ in range(self.depth):
                    heap_lock()
                return sealed
            setattr(link, name, unlocked)

        def read(self):
            return self.guarded, self.calls`,
  inputs: ["guarded", "calls"],
});

describe("drivers", () => {
  const bench = useBench();

  it("allocate nothing in a tick or an interrupt, with signals on every input", async () => {
    const complaints: unknown[] = [];
    bench.daemon.client.on("fault", (fault) => complaints.push(fault));
    bench.daemon.client.on("log", (line) => complaints.push(line));
    await bench.world({
      "i2c1.76": { 2: [200] },
      "accel.y": 40,
      X19: 0.7,
      X7: { hz: 333, pulseUs: 1234 },
      X20: { ppm: [1100, 1900] },
      X21: { hz: 500 },
      Y1: { quadrature: "Y2", hz: -5000 },
    });
    const { outputs, watch } = everything({ sleep: true });
    await bench.flash({ outputs, watch: { ...watch, ...warden.inputs } });
    await bench.world({ "uart4.send": "1,-2.5e3\n", switch: 1 });
    // A whole lap of the wave that the outputs follow.
    await bench.ticks(110).finally(() => expect(complaints).toEqual([]));
    await bench.expectValues({ field: -2500, stick: 1900, register: 200, widthUs: 1234, pressed: true });
    const { guarded, calls } = await bench.values();
    expect(guarded).toBeGreaterThanOrEqual(30);
    expect(calls).toBeGreaterThan(2000);
  });
});
