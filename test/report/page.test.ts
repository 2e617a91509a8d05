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
function inBrowser(name, log, check, write = writeReport) {
  if (!chromiumPath) return countSkipped(`${name} (needs chromium)`);
  test(name, async () => {
    const output = fileWith("report.html", "");
    write(fileWith("run.jsonl", log), output);
    browser ??= await launchChromium();
    const page = await browser.newPage();
    const url = pathToFileURL(output).href;
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on("request", (request) => request.url() !== url && faults.push(request.url()));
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

const RED = [0xd6, 0x28, 0x39];
const AMBER = [0xf5, 0xa3, 0];

inBrowser("the page shows the run's figures, marks, losses and events", EVENTFUL_LOG, async (page) => {
  assert.is(await page.textContent("#lost"), "2");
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
    const lanes = async (number) => {
      await page.fill("#go-to", String(number));
      await page.press("#go-to", "Enter");
      return (await page.locator("#frame .lane > :last-child").allTextContents()).filter(Boolean);
    };
    assert.is(await page.textContent("h1"), "oven");
    assert.equal(await lanes(1), ["done in frame 2 · 130 k cycles", "done · 10 k cycles", "0 s and 0 s"]);
    assert.equal(await lanes(2), ["done · 10 k cycles", "goes on from frame 1", "0 s and 50 ms"]);
    assert.is(await timelinePixels(page, AMBER), 0);
    assert.ok((await timelinePixels(page, [0xf0, 0xed, 0xe4])) > 0, "slack");
    assert.match(await page.textContent(".cards"), "1 delayed by code outside the tasks, up to 95 ms");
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
  (log, output) => assert.is(dvs(["report", log, "-o", output]).status, 0),
);

test.run();
