/** The report of a long run: writing it, opening it, and zooming in it. */
import { statSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { DEFAULT_POLICY } from "../firmware/policy";
import { xscale } from "../hal/boards/xscale";
import { chromiumPath, launchChromium } from "../harness/browser";
import { openFrameLog } from "../formats/frame-log-file";
import { writeReport } from "../toolchain/report/report";
import { firstFrames, simulate } from "../toolchain/simulate/simulate";
import { folderWith } from "../harness/files";

const FRAMES = 100_000;
const TASKS = ["sample", "filter", "encode"];

export async function measure(): Promise<string[]> {
  const folder = folderWith();
  const [log, page] = [join(folder, "run.jsonl"), join(folder, "report.html")];
  writeLog(log);
  const writing = await timed(async () => writeReport(log, page));
  const megabytes = (file: string): string => `${(statSync(file).size / 1e6).toFixed(1)} MB`;
  return [
    `Report of ${FRAMES} frames, ${TASKS.length} tasks: a log of ${megabytes(log)} becomes a page of ${megabytes(page)} in ${writing}`,
    chromiumPath ? await measureInBrowser(page) : "Opening the report: skipped (needs chromium)",
  ];
}

/** The work grows all the time, and now and then a job never ends. */
function writeLog(file: string): void {
  const work = (task: number, frame: number): number =>
    task === 1 && frame % 5000 === 4999
      ? 1e9
      : Math.round((5e6 + 3e6 * Math.sin(frame * frame + task)) * (1 + frame / FRAMES / 2));
  const cycles = TASKS.map((_, task) =>
    Float64Array.from({ length: FRAMES }, (_, frame) => work(task, frame)),
  );
  const workload = { tasks: TASKS, cycles };
  const log = openFrameLog(file);
  simulate(
    {
      workload,
      board: xscale,
      frameSeconds: 0.04,
      policy: DEFAULT_POLICY,
      training: firstFrames(workload, 1000),
    },
    log.write,
  );
  log.close();
}

async function measureInBrowser(file: string): Promise<string> {
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    const painted = "new Promise((done) => requestAnimationFrame(() => setTimeout(done)))";
    const opening = await timed(async () => {
      await page.goto(pathToFileURL(file).href);
      await page.waitForSelector("#shown:not(:empty)");
      await page.evaluate(painted);
    });
    const press = (id: string): Promise<string> =>
      timed(() => page.evaluate(`document.getElementById("${id}").click(), ${painted}`));
    return `In headless Chromium it opens in ${opening}, zooms in in ${await press("zoom-in")} and redraws all frames in ${await press("zoom-all")}`;
  } finally {
    await browser.close();
  }
}

async function timed(action: () => Promise<unknown>): Promise<string> {
  const start = performance.now();
  await action();
  return `${((performance.now() - start) / 1000).toFixed(2)} s`;
}
