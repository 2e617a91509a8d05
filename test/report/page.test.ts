import { pathToFileURL } from "node:url";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { writeReport } from "../../toolchain/report/report";
import { dvs } from "../../harness/cli";
import { countSkipped } from "../../harness/skipped";
import { fileWith } from "../../harness/files";
import { chromiumPath, launchChromium } from "../../harness/browser";
import { EVENTFUL_LOG, frame, HEADER, job, LIMITS, logText, RATED_LOG } from "./logs";

const test = suite("the report in Chromium");
let browser;
test.after(() => browser?.close());

/** Opens the log's report. Any error in the page, and any request but for the page itself, fails the test. */
function inBrowser(name, log, check, { write = writeReport, device = {}, ...options } = {}) {
  if (!chromiumPath) return countSkipped(`${name} (needs chromium)`);
  test(name, async () => {
    const output = fileWith("report.html", "");
    write(fileWith("run.jsonl", log), output, options);
    browser ??= await launchChromium();
    const page = await browser.newPage(device);
    const url = pathToFileURL(output).href;
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on("request", (request) => !request.url().startsWith("file:") && faults.push(request.url()));
    await page.goto(url);
    await page.waitForSelector("#shown:not(:empty)");
    await check(page);
    assert.equal(faults, []);
    await page.close();
  });
}

function timelinePixels(page, colour) {
  return page.$eval(
    "#timeline canvas",
    (canvas, [red, green, blue]) => {
      const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      return data.filter(
        (value, at) => at % 4 === 0 && value === red && data[at + 1] === green && data[at + 2] === blue,
      ).length;
    },
    colour,
  );
}

async function lanes(page, number) {
  await page.fill("#go-to", String(number));
  await page.press("#go-to", "Enter");
  return (await page.locator("#frame .lane > :last-child").allInnerTexts()).filter(Boolean);
}

/** Where in a chart each upright run of a colour lies, in rows from the first that is shown. */
async function marksIn(page, chart, colour) {
  const [first, last] = (await page.textContent("#shown")).match(/\d+/g).map(Number);
  const shares = await page.locator(chart).evaluate((plot, [red, green, blue]) => {
    const [canvas, over] = [plot.querySelector("canvas"), plot.querySelector(".u-over")];
    const { data, width } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const xs = new Set();
    for (let at = 0; at < data.length; at += 4)
      // The picked frame is tinted.
      if (Math.hypot(data[at] - red, data[at + 1] - green, data[at + 2] - blue) < 30)
        xs.add((at / 4) % width);
    return [...xs].map((x) => (x - over.offsetLeft) / over.clientWidth);
  }, colour);
  return [...new Set(shares.map((share) => first + Math.floor(share * (last - first + 1))))].sort(
    (a, b) => a - b,
  );
}

const RED = [0xd6, 0x28, 0x39];
const AMBER = [0xf5, 0xa3, 0];

inBrowser("the page shows the run's figures, marks, losses and events", EVENTFUL_LOG, async (page) => {
  assert.is(await page.textContent("#lost"), "4");
  assert.match(await page.textContent("#unlisted"), "2 lost jobs of frames that were skipped");
  assert.is(await page.textContent("#frame-title"), "Frame 2");
  assert.is(await page.locator("#task-charts canvas").count(), 2);
  assert.ok((await timelinePixels(page, RED)) > 0 && (await timelinePixels(page, AMBER)) > 0);
  const [killed, dropped] = await page.locator("#losses span").allTextContents();
  assert.match(killed, "read was killed at 100 ms");
  assert.match(dropped, "draw never started");
  assert.match(await page.textContent("#events"), "draw threw in frame 4, at app.ts:7: no screen");
  assert.match(await page.textContent("footer"), "Energy is modelled");
  // 49 + 10 + 10 + 100 ms at 30 mW, out of 400 ms and 8 mJ.
  assert.equal(await page.locator("tr", { hasText: "2 MHz" }).locator("td").allTextContents(), [
    "Jobs at 2 MHz",
    "169 ms",
    "42.2%",
    "5.07 mJ",
    "63.4%",
  ]);
  assert.is(await page.textContent("#battery-life"), "6.88 days");
  await page.fill("#capacity", "100");
  assert.is(await page.textContent("#battery-life"), "16.5 hours");
  assert.is(await page.textContent("#battery-scope"), "for the chip alone");
  // 20 mW at 3.3 V is 6.06 mA.
  await page.fill("#extra", "3.94");
  assert.is(await page.textContent("#battery-life"), "10 hours");
  assert.is(await page.textContent("#battery-scope"), "with the rest of the board");
  assert.is(await page.textContent("#failed"), ", and 1 threw");
});

inBrowser(
  "a job that spans frames is drawn in each of them, under the app's name",
  RATED_LOG,
  async (page) => {
    assert.is(await page.textContent("h1"), "oven");
    assert.equal(await lanes(page, 1), [
      "released in this frame, done in frame 2, due at the start of frame 5 · 130 k cycles",
      "done · 10 k cycles",
      "0 s and 0 s",
    ]);
    assert.equal(await lanes(page, 2), [
      "done · 10 k cycles",
      "released in frame 1, done in this frame, due at the start of frame 5 · 130 k cycles",
      "0 s and 50 ms",
    ]);
    assert.is(await timelinePixels(page, AMBER), 0);
    assert.ok((await timelinePixels(page, [0xf0, 0xed, 0xe4])) > 0, "slack");
    assert.match(await page.textContent(".cards"), "1 delayed by code outside the tasks, up to 95 ms");
  },
);

inBrowser(
  "a job that spans frames is marked and explained where it is killed, at any zoom",
  RATED_LOG,
  async (page) => {
    assert.equal(await page.locator("#losses button").allTextContents(), ["Frame 3", "Frame 8"]);
    assert.equal(await marksIn(page, "#timeline", RED), [3, 8]);
    await lanes(page, 8);
    assert.match(await page.textContent("#frame p"), "released in frame 5, was killed at 100 ms of frame 8");
    await page.click("#zoom-in");
    assert.equal(await marksIn(page, "#timeline", RED), [8]);
    await page.click("#earlier");
    assert.equal(await marksIn(page, "#timeline", RED), [3]);
    await page.click("#zoom-all");
    assert.equal(await marksIn(page, "#task-charts .uplot >> nth=0", [0x2c, 0x7f, 0xb8]), [1, 5]);
  },
);

inBrowser(
  "a range of frames has the job that was released before it",
  RATED_LOG,
  async (page) => {
    assert.equal(await lanes(page, 7), [
      "done · 10 k cycles",
      "released in frame 5, killed in frame 8, due at the start of frame 9 · 360 k cycles",
      "0 s and 0 s",
    ]);
    assert.equal(await marksIn(page, "#timeline", RED), [8]);
    assert.equal((await page.locator("#by-task td").allTextContents()).slice(0, 4), [
      "draw",
      "180 ms",
      "90.0%",
      "1.8 mJ",
    ]);
    assert.not.match(await page.textContent("#by-use"), "Slack");
  },
  { frames: [7, 8] },
);

inBrowser(
  "a battery's field that makes no sense is marked, and Back keeps figure and fields together",
  EVENTFUL_LOG,
  async (page) => {
    for (const [id, bad, good] of [
      ["#extra", "-2", "0"],
      ["#volts", "-3.3", "3.3"],
      ["#capacity", "", "100"],
    ]) {
      await page.fill(id, bad);
      assert.is(await page.textContent("#battery-life"), "");
      assert.equal(
        await page.locator("[aria-invalid=true]").evaluateAll((all) => all.map(({ id }) => `#${id}`)),
        [id],
      );
      assert.match(await page.textContent("#battery-fault"), /^Give a/);
      await page.fill(id, good);
    }
    await page.goto(pathToFileURL(fileWith("other.html", "other")).href);
    await page.goBack();
    const life = { 100: "16.5 hours", 1000: "6.88 days" }[await page.inputValue("#capacity")];
    await page.waitForSelector(`#battery-life:text-is("${life}")`, { timeout: 5000 });
    assert.is(await page.textContent("#battery-fault"), "");
  },
);

const NINE = Array.from({ length: 9 }, (_, task) => `task${task}`);
const nineLog = logText([
  { ...HEADER, tasks: NINE },
  ...[0, 1, 2].map((number) =>
    frame(
      number,
      NINE.map((task, at) => job(task, "done", [[at * 1.1, at * 1.1 + 1.1, at === 4 ? 2 : 1]])),
    ),
  ),
]);

inBrowser(
  "nine tasks have nine colours and a ranking by energy, and rounding makes no row",
  nineLog,
  async (page) => {
    await page.selectOption("#colour-by", "task");
    const colours = await page
      .locator("#colours i")
      .evaluateAll((all) => all.map(({ style }) => style.background));
    assert.is(new Set(colours).size, 9);
    assert.is(await page.textContent("#by-task td"), "task4");
    assert.not.match(await page.innerText("main"), /0\.0000/);
    assert.not.match(await page.textContent("#by-use"), "Kernel");
  },
);

const longLog = (isLost) =>
  logText([
    HEADER,
    ...Array.from({ length: 5000 }, (_, number) =>
      frame(
        number,
        [job("read", isLost(number) ? "killed" : "done"), job("draw", "done", [[10, 20 + (number % 50), 2]])],
        number ? {} : { limits: LIMITS },
      ),
    ),
  ]);

inBrowser(
  "one loss among thousands of frames shows, and the timeline zooms",
  longLog((number) => number === 3333),
  async (page) => {
    const shown = async () =>
      (await page.textContent("#shown")).replaceAll(",", "").match(/\d+/g).slice(0, 2).map(Number);
    assert.equal(await shown(), [0, 4999]);
    assert.ok((await timelinePixels(page, RED)) > 0);

    const { x, y, width } = await page.locator("#timeline .u-over").boundingBox();
    await page.mouse.move(x + width * 0.2, y + 50);
    await page.mouse.down();
    await page.mouse.move(x + width * 0.4, y + 50, { steps: 3 });
    await page.mouse.up();
    const [first, last] = await shown();
    assert.ok(Math.abs(first - 1000) < 20 && Math.abs(last - 2000) < 20, `${first} to ${last}`);
    assert.is(await timelinePixels(page, RED), 0);

    await page.click("#losses button");
    assert.equal(await shown(), [3294, 3373]);
    await page.click("#timeline .u-over", { position: { x: 2, y: 50 } });
    assert.is(await page.textContent("#frame-title"), "Frame 3,294");
    await page.dblclick("#timeline .u-over");
    assert.equal(await shown(), [0, 4999]);
  },
);

inBrowser(
  "every loss can be reached, a page at a time",
  longLog((number) => number >= 4970),
  async (page) => {
    await page.click("#later-losses");
    assert.is(await page.textContent("#loss-range"), "26 to 30 of 30");
    assert.is(await page.locator("#losses button").last().textContent(), "Frame 4,999");
  },
);

const isOnScreen = (page, selector) =>
  page.$eval(selector, (node) => {
    const { top, bottom, left, right } = node.getBoundingClientRect();
    return top >= 0 && left >= 0 && bottom <= innerHeight && right <= innerWidth;
  });

inBrowser(
  "Enter on a lost job takes the focus to its frame",
  longLog((number) => number > 4990),
  async (page) => {
    await page.press("#losses li:last-child button", "Enter");
    assert.is(await page.evaluate(() => document.activeElement.textContent), "Frame 4,999");
    assert.ok(await page.$eval("#frame-title", (title) => title === document.activeElement));
    assert.ok(await isOnScreen(page, "#frame p"));
  },
);

inBrowser(
  "on a phone, a tap finds the lost frame, its reason is in sight, and a drag zooms",
  longLog((number) => number === 100 || number === 3333),
  async (page) => {
    assert.is(await page.evaluate(() => document.documentElement.scrollWidth), 390);
    await page.$eval("#timeline", (chart) => chart.scrollIntoView({ block: "end" }));
    const box = () => page.locator("#timeline .u-over").boundingBox();
    const { x, y, width } = await box();
    await page.touchscreen.tap(x + width * (3333 / 5000) + 12, y + 60);
    assert.is(await page.textContent("#frame-title"), "Frame 3,333");
    assert.ok(await isOnScreen(page, "#frame p"));
    assert.match(await page.innerText("#frame"), "killed · 10 k cycles");

    const touches = await page.context().newCDPSession(page);
    const top = (await box()).y;
    for (const [type, share] of [
      ["touchStart", 0.2],
      ["touchMove", 0.3],
      ["touchMove", 0.6],
    ])
      await touches.send("Input.dispatchTouchEvent", {
        type,
        touchPoints: [{ x: x + width * share, y: top + 90 }],
      });
    await touches.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
    await page.waitForSelector("#shown:text-matches('^Frames (9..|1,0..) to (2,9|3,0)')", { timeout: 5000 });
  },
  { device: { viewport: { width: 390, height: 664 }, hasTouch: true, isMobile: true } },
);

const HOSTILE = "</script><!--<img src=x onerror='document.title=1'>&amp;$&";
const hostileLog = ["read", "two-speed", "no screen"].reduce(
  (log, text) => log.split(text).join(HOSTILE),
  EVENTFUL_LOG,
);

inBrowser("names and messages stay text", hostileLog, async (page) => {
  await page.selectOption("#colour-by", "task");
  for (const place of [
    "h1 + p",
    "#colours",
    "#frame",
    "#task-charts",
    "#task-charts + div",
    "#losses",
    "#events",
  ]) {
    assert.match(await page.textContent(place), HOSTILE, place);
  }
  assert.is(await page.locator("img").count(), 0);
});

// The built dvs bundles the page from compiled files, not from the source.
inBrowser(
  "a log of one bare frame opens, from the built dvs",
  logText([{ frame: 0, jobs: [job("sample")] }]),
  async (page) => {
    assert.match(await page.textContent("#frame"), "sample");
    assert.not.match(await page.innerText("main"), /NaN|undefined|Infinity/);
    assert.is(await page.textContent("#battery-life"), "–");
  },
  { write: (log, output) => assert.is(dvs(["report", log, "-o", output]).status, 0) },
);

test.run();
