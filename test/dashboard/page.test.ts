import { readFileSync } from "node:fs";
import type { Browser, BrowserContextOptions, Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, beforeEach, expect, it } from "vitest";
import { launchBrowser } from "../../scripts/browser.mjs";
import { startTestDaemon, type TestDaemon } from "../support/daemon.js";
import { describeWith, programPath } from "../support/programs.js";
import { faulty, large, MARKUP, rover, stroller } from "./graphs.js";
import { pointOn, pressAt, touchScreen } from "./hands.js";

const [TOKEN, READ_TOKEN] = ["control+secret", "watching-secret"];
const SLIDER = '[aria-label="angle slider"]';
const PHONE = { viewport: { width: 360, height: 640 }, hasTouch: true, isMobile: true };

describeWith("chromium")("the dashboard", () => {
  let browser: Browser;
  let rig: TestDaemon;
  let page: Page;
  /** Whatever the page logged, threw, or asked of another host. */
  let complaints: string[];
  let sent: string[];

  const board = () => rig.client.board("virtual-1");
  const read = async (...names: string[]) => Object.values((await board().get(names)).values);
  const states = async () => (await rig.client.call("boards.list")).map(({ state }) => state);
  const button = (name: string) => page.getByRole("button", { name, exact: true });
  const box = (name: string) => page.locator(".box", { has: page.getByText(name, { exact: true }) });
  const shown = (name: string) => box(name).locator(".value").textContent();
  const fresh = () => page.waitForSelector(".workspace:not(.stale) .params fieldset:enabled");
  const choose = (index: number) => page.locator(".top select").selectOption({ index });
  const sets = () => sent.filter((frame) => frame.includes("params.set"));
  /** Lets the page and the board both get on, by counting ticks on the page. */
  const meanwhile = async (ticks = 25) => {
    const start = Number(await shown("ramp")) || 0;
    await expect.poll(async () => Number(await shown("ramp"))).toBeGreaterThan(start + ticks);
  };
  /** A starved CPU can make the page let go or a command expire, both rightly. The user then tries again. */
  const achieve = (act: () => Promise<unknown>, names: string[], values: unknown[]) =>
    expect.poll(() => act().then(() => read(...names)), { interval: 200 }).toEqual(values);

  async function open(query = `?token=${TOKEN}`, options: BrowserContextOptions = {}) {
    page = await browser.newPage({ viewport: { width: 1280, height: 900 }, ...options });
    page.on("console", (message) => complaints.push(message.text()));
    page.on("pageerror", (error) => complaints.push(String(error)));
    page.on("request", (request) => request.url().includes(rig.url) || complaints.push(request.url()));
    page.on("websocket", (socket) => socket.on("framesent", ({ payload }) => sent.push(String(payload))));
    await page.goto(`${rig.url}/${query}`);
  }

  beforeAll(async () => {
    [browser, rig] = await Promise.all([
      launchBrowser(programPath("chromium")),
      startTestDaemon({ boards: 2, token: TOKEN, readToken: READ_TOKEN, allowPython: true }),
    ]);
  });
  beforeEach(async () => {
    [complaints, sent] = [[], []];
    await board().flash(rover());
    await board().resume();
    await board().set({ angle: 10, lamp: false, throttle: 0, turn: 0 });
  });
  afterEach(async () => {
    await page.close();
    // Chromium itself notes each refused request.
    expect(complaints.filter((text) => !/^Failed to load resource|^WebSocket connection/.test(text))).toEqual(
      [],
    );
    expect(complaints.join() + JSON.stringify(rig.logs)).not.toContain("secret");
  });
  afterAll(() => Promise.all([browser?.close(), rig?.close()]));

  it("shows live values and source lines, plots any node, and follows a flash", async () => {
    await open();
    await expect.poll(() => shown("mul")).toBe("20");
    await box("mul").click();
    expect(await page.locator(".source").textContent()).toMatch(/graphs\.ts:\d+/);
    const plotted = page.locator(".legend li", { hasText: "mul" }).locator(".value");
    await expect.poll(() => plotted.textContent()).toBe("20");

    await board().flash(rover(3));
    await expect.poll(() => Promise.all([shown("mul"), plotted.textContent()])).toEqual(["30", "30"]);

    const exported = async () => {
      const [download] = await Promise.all([page.waitForEvent("download"), button("Export CSV").click()]);
      return readFileSync(await download.path(), "utf8");
    };
    await button("Pause the plot").click();
    const csv = await exported();
    expect(csv).toMatch(/^tick,timeMs,ramp,shots,pressed,mul #\d+,gap\n/);
    expect(csv).toMatch(/,20,0\n(.*\n)*.*,30,1\n/);
    await meanwhile();
    expect(await exported()).toBe(csv);
    await button("Show less time").click();
    expect(await page.getByLabel("Time shown").textContent()).toBe("5 s");
  });

  it("keeps controls in step with other clients, and sends only what the user gave", async () => {
    await open();
    await fresh();
    const [slider, field] = [page.getByLabel("angle slider"), page.getByRole("textbox", { name: "angle" })];
    await board().set({ angle: -20.5, lamp: true });
    await expect.poll(() => slider.inputValue()).toBe("-20.5");
    expect(await page.getByRole("switch", { name: "lamp" }).isChecked()).toBe(true);
    for (const bad of ["46", "1,5", ""]) {
      await field.fill(bad);
      await field.press("Enter");
      expect(await field.getAttribute("aria-invalid")).toBe("true");
    }
    await field.fill("30");
    await field.blur();
    await board().restart();
    await expect.poll(() => field.inputValue()).toBe("-20.5");
    await fresh();
    expect(sets()).toEqual([]);

    await slider.press("ArrowRight");
    await expect.poll(() => read("angle")).toEqual([-20.4]);
    await achieve(() => slider.press("End"), ["angle"], [45]);
    await page.getByRole("switch", { name: "lamp" }).click();
    await button("shoot").focus();
    for (let held = 0; held < 3; held++) await page.keyboard.down("Enter");
    await page.keyboard.up("Enter");
    await expect.poll(() => Promise.all([shown("lamp"), shown("shots")])).toEqual(["off", "1"]);
    await button("Copy as code").click();
    expect((await page.getByLabel("Params as code").inputValue()).split("\n").sort()).toEqual([
      'param("angle", { default: 45, min: -45, max: 45 })',
      'param("lamp", { default: false })',
    ]);
    expect(sets().filter((frame) => frame.includes("shoot"))).toHaveLength(1);
    await field.fill("30");
    await field.press("Escape");
    await expect.poll(() => field.inputValue()).toBe("45");
  });

  // The timeouts are ten minutes, so only the page can have put these back.
  it("lets go of the pad and of timed params, however the hand leaves", async () => {
    await open();
    await fresh();
    const AXES = ["throttle", "turn"];
    const departures = [
      () => page.mouse.up(),
      () => page.mouse.down({ button: "middle" }).then(() => page.mouse.up()),
      () => page.locator(".pad").dispatchEvent("pointercancel", { pointerId: 1 }),
      () => page.evaluate("dispatchEvent(new Event('blur'))"),
      () => page.evaluate("document.dispatchEvent(new Event('visibilitychange'))"),
      () => page.keyboard.press("Escape"),
    ];
    for (const leave of departures) {
      await achieve(() => pressAt(page, ".pad", 0.95, 0.05), AXES, [1, 2]);
      await leave();
      await expect.poll(() => read(...AXES)).toEqual([0, 0.25]);
      await page.mouse.up({ button: "middle" });
    }
    await board().resume();
    await fresh();
    await page.mouse.move(1000, 500);
    await meanwhile(10);
    expect(await read(...AXES)).toEqual([0, 0.25]);
    await page.mouse.up();

    await page.locator(".pad").focus();
    await achieve(
      () => page.keyboard.up("ArrowDown").then(() => page.keyboard.down("ArrowDown")),
      AXES,
      [-1, 0.25],
    );
    await page.keyboard.press("Tab");
    await expect.poll(() => read(...AXES)).toEqual([0, 0.25]);

    await achieve(() => pressAt(page, '[aria-label="throttle slider"]', 0.995, 0.5), ["throttle"], [1]);
    await page.mouse.move(300, 300);
    await page.mouse.up();
    await expect.poll(() => read("throttle")).toEqual([0]);

    await achieve(() => pressAt(page, ".params .held", 0.5, 0.5), ["horn"], [true]);
    const before = sets().length;
    await expect.poll(() => sets().length).toBeGreaterThan(before + 1);
    await page.mouse.up();
    await expect.poll(() => sets().at(-1)).toContain('"horn":false');
    const after = sets().length;
    await meanwhile(40);
    expect(sets().length).toBe(after);
  });

  it("lets go to a standstill with no timeouts, also after a claim, a flash that drops an axis, or a change of board", async () => {
    await board().flash(stroller(true));
    await open(`?token=${TOKEN}&board=arm`);
    await page.getByText("There is no board arm").waitFor();
    expect(await button("Stop all").isEnabled()).toBe(true);
    await page
      .getByRole("button", { name: /^Show / })
      .first()
      .click();
    const departures = [
      () => page.mouse.up(),
      async () => {
        await board().claim();
        await expect.poll(() => sets().at(-1)).toContain('"speed":0}');
        await board().unclaim();
      },
      () => board().flash(stroller(false)),
      () => choose(1),
    ];
    for (const leave of departures) {
      await fresh();
      await achieve(() => pressAt(page, ".pad", 0.5, 0.05), ["speed"], [0.1]);
      await leave();
      await expect.poll(() => read("speed")).toEqual([0]);
    }
    expect(page.url()).toBe(`${rig.url}/?board=${await page.locator(".top select").inputValue()}`);
  });

  it("drives by a gamepad that it has seen at rest, and lets go when that is lost", async () => {
    await open();
    await fresh();
    const stick = (axes?: number[]) =>
      page.evaluate(
        `navigator.getGamepads = () => [${JSON.stringify(axes ? { connected: true, index: 0, axes } : null)}]; 0`,
      );
    await stick([0, -1]);
    await meanwhile(10);
    expect(sets()).toEqual([]);
    const push = async () => {
      await stick([0.05, 0]);
      await meanwhile(5);
      await stick([-1, -1]);
      await meanwhile(5);
    };
    await achieve(push, ["throttle", "turn"], [1, -2]);
    await stick();
    await expect.poll(() => read("throttle", "turn")).toEqual([0, 0.25]);
  });

  it("keeps Stop in view on a phone, for a second finger too, and shows a stopped board's values as stale", async () => {
    await rig.client.board("virtual-2").flash(rover());
    await rig.client.board("virtual-2").resume();
    await open(undefined, PHONE);
    await fresh();
    await page.locator(".log").scrollIntoViewIfNeeded();
    const { x = -1, y = -1, width = 0 } = (await button("Stop").boundingBox()) ?? {};
    expect([x > 0, y > 0, x + width <= PHONE.viewport.width]).toEqual([true, true, true]);
    expect(await page.locator("main").evaluate((main) => main.scrollWidth - main.clientWidth)).toBe(0);
    const { touch, swipe } = await touchScreen(page);
    await achieve(() => swipe(SLIDER, 170, 0), ["angle"], [45]);
    await swipe(SLIDER, 0, -60);
    const thumb = { id: 1, ...(await pointOn(page, ".pad", 0.5, 0.05)) };
    await touch("touchStart", thumb);
    await expect.poll(() => read("throttle", "angle")).toEqual([1, 45]);
    await touch("touchStart", thumb, { id: 2, x: x + 10, y: y + 10 });
    await expect.poll(() => read("throttle")).toEqual([0]);
    await touch("touchEnd");
    await expect.poll(states).toEqual(["stopped", "running"]);
    await page.waitForSelector(".workspace.stale");
    await button("Resume").tap();
    await fresh();
    await choose(1);
    await button("Stop").tap();
    await expect.poll(states).toEqual(["running", "stopped"]);
    await page.locator(".top select").click();
    await page.keyboard.press("Escape");
    await expect.poll(states).toEqual(["stopped", "stopped"]);
  });

  it("stops by HTTP when its socket has gone silent, and says so when a stop fails", async () => {
    await open("");
    let silent = false;
    await page.routeWebSocket(/\/ws/, (socket) => {
      const server = socket.connectToServer();
      socket.onMessage((message) => silent || server.send(message));
      server.onMessage((message) => silent || socket.send(message));
    });
    await page.goto(`${rig.url}/?token=${TOKEN}`);
    await fresh();
    silent = true;
    await page.waitForSelector(".workspace.stale");
    expect(await page.getByLabel("angle slider").isDisabled()).toBe(true);
    await button("Stop").click();
    await expect.poll(async () => (await states())[0]).toBe("stopped");
    silent = false;
    await rig.client.call("virtual.unplug", { board: "virtual-1" });
    await expect.poll(async () => (await states())[0]).toBe("offline");
    await button("Stop").click();
    await page.getByText("Cut the motors' power").waitFor();
    await rig.client.board("virtual-2").flash(rover());
    await rig.client.board("virtual-2").resume();
    await choose(1);
    await button("Stop").click();
    await button("Resume").waitFor();
    expect(await page.getByText("Cut the motors' power").isVisible()).toBe(true);
    await choose(0);
    await rig.client.call("virtual.plug", { board: "virtual-1" });
    await button("Resume").click();
    await fresh();
  });

  it("draws a virtual board, and drives its switch, tilt and pins", async () => {
    await open();
    await board().set({ angle: 15, lamp: true });
    await page.getByRole("img", { name: /green LED on.*X1 servo 30°/ }).waitFor();
    await page.getByLabel("Tilt y").fill("40");
    await page.getByRole("slider", { name: "X7" }).fill("1");
    await page.getByRole("switch", { name: "Y1" }).click();
    await button("Press the user switch").hover();
    await page.mouse.down();
    await expect.poll(() => read("tilt", "knob", "bumper", "pressed")).toEqual([40, 1, true, true]);
    await page.mouse.up();
    await expect.poll(() => read("pressed")).toEqual([false]);
  });

  it("asks for a token, hides it, and lets a read token only watch", async () => {
    await open("");
    const enter = (token: string) =>
      page
        .getByLabel("Token")
        .fill(token)
        .then(() => button("Connect").click());
    await enter("wrong-secret");
    await page.getByText("The token is wrong").waitFor();
    await enter(READ_TOKEN);
    await expect.poll(() => shown("mul")).toBe("20");
    const controls = [
      button("Stop"),
      page.getByLabel("angle slider"),
      page.locator(".pad"),
      page.getByLabel("Tilt y"),
    ];
    expect(await Promise.all(controls.map((control) => control.isDisabled()))).toEqual([
      true,
      true,
      true,
      true,
    ]);

    await page.goto(`${rig.url}/?token=${TOKEN}&readonly`);
    await page.getByText("read-only", { exact: true }).waitFor();
    expect(page.url()).toBe(`${rig.url}/?readonly=`);
    await page.reload();
    await page.waitForSelector(".workspace:not(.stale)");
    expect(await Promise.all(controls.map((control) => control.isDisabled()))).toEqual([
      false,
      true,
      true,
      true,
    ]);
  });

  it("shows prints, faults and compile errors as text, to a late visitor too", async () => {
    await board().flash(faulty);
    await open();
    await fresh();
    await board().set({ fail: true });
    await page.getByRole("log").getByText(MARKUP, { exact: true }).waitFor();
    expect(await page.locator("main img, main b").count()).toBe(0);
    const location = { file: "arm.ts", line: 3, column: 7, text: MARKUP };
    rig.daemon.publishDiagnostics([{ code: "graph.bad", message: MARKUP, location }]);
    await page.reload();
    await expect
      .poll(() => page.locator(".banner pre").allTextContents())
      .toEqual([expect.stringMatching(/^Traceback[\s\S]*ValueError: <img/), `arm.ts:3:7\n${MARKUP}`]);
    expect(await page.locator(".banners img").count()).toBe(0);
    rig.daemon.publishDiagnostics([]);
    await expect.poll(() => page.locator(".banner").count()).toBe(1);
  });

  it("finds its way round 1,000 nodes by keyboard, and watches only those on screen", async () => {
    await board().flash(large);
    await open();
    await page.getByText("1,000 nodes").waitFor();
    await page.waitForSelector(".box");
    await page.getByLabel("Find a node").fill("chain49");
    await expect.poll(async () => Number(await shown("chain49"))).toBeGreaterThan(0);
    await box("chain49").focus();
    await page.keyboard.press("ArrowUp");
    await page.locator(".box:focus", { hasText: "chain48" }).press("Enter");
    await page.locator(".legend").getByText("chain48").waitFor();
    const watched = sent.filter((frame) => frame.includes("values.subscribe"));
    expect(Math.max(...watched.map((frame) => JSON.parse(frame).params.nodes.length))).toBeLessThan(300);
  });

  it("comes back after the daemon restarts, and lets go of what it held then", async () => {
    await open();
    await fresh();
    await achieve(() => pressAt(page, ".pad", 0.5, 0.05), ["throttle"], [1]);
    await rig.restartDaemon();
    await expect
      .poll(() =>
        board()
          .set({ angle: 4 })
          .catch(() => undefined),
      )
      .toBeDefined();
    await expect.poll(() => shown("mul")).toBe("8");
    await expect.poll(() => shown("throttle")).toBe("0");
  });
});
