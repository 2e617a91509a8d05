/** The report as one page that needs nothing else. */
import { buildSync } from "esbuild";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { gzipSync } from "node:zlib";
import type { CollectedLog } from "./collect";
import { Markup, markup } from "./markup";
import type { PageData } from "./page/data";
import { COLUMNS, OUTCOMES, REPORT_VERSION, type Run } from "./logged-run";
import { energyTables, eventList, headline, stepList, taskTable } from "./sections";
import { STYLE } from "./style";
import { counted } from "../../formats/event-text";
import { isLost } from "../../formats/frame-log";
import { InputError } from "../../formats/input-error";
import { type Battery, duration, whole } from "../../formats/units";

const SOURCES = { sim: "Simulated", run: "Emulated", log: "Recorded from a board" };

/** Each task has a chart, and each speed a row. */
const MAX_TASKS_OR_SPEEDS = 1000;

export function reportPage(log: CollectedLog, file: string, battery: Battery): string {
  const { header, run } = log;
  if (Math.max(run.tasks.length, run.hz.length) > MAX_TASKS_OR_SPEEDS) {
    throw new InputError(
      `The frame log ${file} has more than the ${whole(MAX_TASKS_OR_SPEEDS)} tasks or clock speeds that a page can show. Write a table with -o jobs.csv, or a Chrome trace with -o trace.json.`,
    );
  }
  const title = header?.app ?? basename(file);
  const script = pageScript();
  // Were some text ever to get through as markup, it could still run nothing and load nothing.
  const policy = `default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src 'sha256-${createHash("sha256").update(script).digest("base64")}'`;
  const about = header
    ? [
        SOURCES[header.source],
        `board ${header.board.name}`,
        `${duration(header.frameSeconds)} frame`,
        ...(header.build ? [`build ${header.build}`] : []),
        ...(header.app ? [basename(file)] : []),
      ].join(" · ")
    : "The log has no header, so its board and its deadline are not known.";
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="espruino-dvs/report ${REPORT_VERSION}">
<link rel="icon" href="data:,">
<title>${title} · dvs report</title>
<style>${new Markup(uplotFile("dist/uPlot.min.css") + STYLE)}</style>
</head>
<body>
<main>
<h1>${title}</h1>
<p class="note">${about}</p>
${headline(log, battery)}
<noscript><section>The charts and the list of lost jobs need JavaScript.</section></noscript>
${TIMELINE}
<section><h2>Where the time and the energy go</h2>${energyTables(log)}${stepList(log)}</section>
<section>
  <div class="heading"><h2>Cycles of each task</h2><span class="legend"><span><i class="worst"></i>learned worst case</span></span></div>
  <div id="task-charts"></div>
  ${taskTable(log)}
</section>
${losses(log)}
${eventList(log)}
<footer class="note">Energy is modelled, not measured: it is the time in each state times the board's power table.
${header?.board.powerSource && `Source of the table: ${header.board.powerSource}.`}
The table leaves out the regulator, LEDs and other parts, which can draw several times what the chip does: measure them, and enter
that beside the battery life. Self-discharge is left out too.</footer>
</main>
<script id="data" type="application/json">${new Markup(JSON.stringify(pageData(log.run)).replaceAll("<", "\\u003c"))}</script>
<script>${new Markup(script)}</script>
</body>
</html>
`.source;
}

const TIMELINE = markup`<section>
  <div class="heading">
    <h2>Timeline</h2>
    <div class="tools">
      <select id="colour-by" autocomplete="off" aria-label="Colour by"><option value="speed">Colour by speed</option><option value="task">Colour by task</option></select>
      <input id="go-to" type="number" min="0" placeholder="Frame" aria-label="Go to frame">
      <button id="earlier" aria-label="Earlier">←</button><button id="later" aria-label="Later">→</button>
      <button id="zoom-in" aria-label="Zoom in">+</button><button id="zoom-out" aria-label="Zoom out">−</button>
      <button id="zoom-all">All</button>
    </div>
  </div>
  <div class="legend">
    <span id="colours"></span><span><i class="kernel"></i>kernel</span><span id="delay-key" hidden><i class="outside"></i>delayed</span><span><i class="slack"></i>slack</span><span><i class="deadline"></i>deadline</span><span><i class="zone"></i>a danger zone starts</span><span><i class="pause"></i>suspended</span>
    <span><b class="bad">×</b> killed</span><span><b class="bad">○</b> dropped</span><span><b class="bad">▲</b> threw</span>
  </div>
  <div id="timeline"></div>
  <p class="note"><span id="shown"></span> Drag sideways to zoom. Click or tap to pick a frame.</p>
</section>
<section>
  <div class="heading">
    <h2 id="frame-title" tabindex="-1"></h2>
    <div class="tools"><button id="previous-frame">Previous</button><button id="next-frame">Next</button><button id="next-overrun">Next suspension or loss</button></div>
  </div>
  <div id="frame"></div>
  <p class="note" id="zone-note">Each dashed line in the timeline starts a task's danger zone, the first task's lowest. If the task starts later than that, its worst case and those after it
  no longer fit in the frame, even at top speed. So that is when the kernel stops a job that is still in its way.</p>
</section>`;

function losses({ run, summary }: CollectedLog): Markup {
  const listed = run.columns.outcome.filter((outcome) => isLost({ outcome: OUTCOMES[outcome] })).length;
  const unlisted = summary.lost - listed;
  return markup`<section>
  <div class="heading">
    <h2>Lost jobs</h2>
    <div class="tools"><span id="loss-range" class="note"></span><button id="earlier-losses">Earlier</button><button id="later-losses">Later</button></div>
  </div>
  <ul id="losses"></ul>
  ${unlisted > 0 && markup`<p id="unlisted" class="bad">Not listed: ${counted(unlisted, "lost job")} of frames that were skipped, or that have no record.</p>`}
</section>`;
}

/** Frame numbers need all their digits. For the rest, seven are more than a chart can show. */
function pageData({ columns, ...rest }: Run): PageData {
  const packed = COLUMNS.map((name) => {
    const values = name === "frame" ? new Float64Array(columns[name]) : new Float32Array(columns[name]);
    return [name, gzipSync(values, { level: 3 }).toString("base64")];
  });
  return { ...rest, columns: Object.fromEntries(packed) };
}

function pageScript(): string {
  const { outputFiles } = buildSync({
    entryPoints: [require.resolve("./page/main")],
    bundle: true,
    minify: true,
    write: false,
    target: "es2022",
    banner: { js: `/* This page includes uPlot.\n${uplotFile("LICENSE").replaceAll("\r", "")}*/` },
  });
  return outputFiles[0].text;
}

function uplotFile(path: string): string {
  return readFileSync(require.resolve(`uplot/${path}`), "utf8");
}
