/** The parts of the page that need no script: headline figures and tables. */
import { counted, rateText } from "../../formats/event-text";
import {
  type Battery,
  batteryLife,
  batteryScope,
  duration,
  percent,
  scaled,
  whole,
} from "../../formats/units";
import type { CollectedLog } from "./collect";
import { IDLE, KERNEL, MUTED, OUTSIDE, speedColour, taskColour } from "./colours";
import type { Share, Use } from "./ledger";
import { type Markup, markup } from "./markup";
import { adviceText } from "./next-steps";

const LISTED_EVENTS = 200;
/** Sums of times that should cancel leave less than this of the total. */
const ROUNDING_SHARE = 1e-9;

const USES: Record<Use, { label: string; colour: string }> = {
  kernel: { label: "Kernel", colour: KERNEL },
  switches: { label: "Clock switches", colour: KERNEL },
  outside: { label: "Outside the tasks: sending, timers and handlers", colour: OUTSIDE },
  idle: { label: "Slack, asleep with the clock running", colour: IDLE },
  stop: { label: "Slack in Stop, with the way in and out", colour: IDLE },
  unrecorded: { label: "Frames that the board sent only totals of", colour: MUTED },
};

export function headline({ summary, run, ledger: { seconds } }: CollectedLog, battery: Battery): Markup {
  const { frames, jobs, lost, failed, skippedFrames, missingFrames, energyJ, raceEnergyJ } = summary;
  const resumed = summary.tasks.reduce((sum, task) => sum + (task.every === 1 ? task.resumed : 0), 0);
  const watts = seconds > 0 ? energyJ / seconds : 0;
  const card = (label: string, figure: Markup | string, note: Markup | string): Markup =>
    markup`<div class="card"><h2>${label}</h2><p class="figure">${figure}</p><p class="note">${note}</p></div>`;
  const notes = (...parts: (string | false)[]): string => parts.filter(Boolean).join(" · ");
  const ifAny = (count: number, what: string): string | false => count > 0 && `${whole(count)} ${what}`;
  const input = (id: string, label: string, value: number): Markup =>
    markup`<input id="${id}" type="number" min="0" step="any" value="${value}" aria-label="${label}" aria-describedby="battery-fault">`;
  const life = batteryLife(battery, watts);
  return markup`<div class="cards">${[
    card(
      "Frames",
      whole(frames),
      notes(
        seconds > 0 && duration(seconds),
        counted(jobs, "job"),
        ifAny(skippedFrames, "frames skipped"),
        ifAny(missingFrames - summary.totalledFrames, "records missing"),
        ifAny(summary.totalledFrames, "known by totals only"),
        ifAny(
          summary.delayedFrames,
          `delayed by code outside the tasks, up to ${duration(summary.longestDelaySeconds)}`,
        ),
      ),
    ),
    card(
      "Lost jobs",
      markup`<span id="lost" class="${lost > 0 ? "bad" : ""}">${whole(lost)}</span>${failed > 0 && markup`<span id="failed" class="bad">, and ${whole(failed)} threw</span>`}`,
      notes(`${percent(lost, jobs)} of all`, ifAny(resumed, "suspended and resumed")),
    ),
    card(
      "Modelled energy",
      energyJ > 0 ? scaled(energyJ, "J") : "–",
      notes(
        watts > 0 && `mean ${scaled(watts, "W")}`,
        // Racing is worked out from the jobs that these frames released.
        run.earlier.length === 0 &&
          energyJ > 0 &&
          raceEnergyJ > 0 &&
          `${scaled(raceEnergyJ, "J")} at top speed`,
      ),
    ),
    card(
      "Modelled battery life",
      markup`<span id="battery-life" data-watts="${watts}">${life}</span> <small id="battery-scope">${batteryScope(battery)}</small><small id="battery-fault" class="bad" role="alert"></small>`,
      markup`${input("capacity", "Capacity in mAh", battery.milliampHours)} mAh at ${input("volts", "Volts", battery.volts)} V, and ${input("extra", "The rest of the board, in mA", battery.extraMilliamps)} mA besides the chip`,
    ),
  ]}</div>`;
}

function table(headings: string[], rows: (Markup | string | false)[][]): Markup {
  return markup`<div class="scroll"><table><thead><tr>${headings.map((heading) => markup`<th>${heading}</th>`)}</tr></thead>
<tbody>${rows.map((cells) => markup`<tr>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>`)}</tbody></table></div>`;
}

export function taskTable({ summary, ledger }: CollectedLog): Markup {
  const cycles = (value?: number): string => (value === undefined ? "–" : scaled(value, ""));
  return table(
    ["Task", "Jobs", "Resumed", "Lost", "Threw", "Time running", "First worst case", "Last worst case"],
    summary.tasks.map((task) => [
      markup`<bdi>${task.name}</bdi>${task.every !== 1 && markup` <span class="note">${task.every ? rateText(task.every) : "paused"}</span>`}${task.overloaded && markup` <span class="bad">(overloaded)</span>`}`,
      ...[task.jobs, task.resumed, task.lost, task.failed].map(whole),
      duration(ledger.byTask.get(task.name)?.seconds ?? 0),
      ...[task.worstCyclesBefore, task.worstCyclesAfter].map(cycles),
    ]),
  );
}

export function energyTables({ ledger, run, header }: CollectedLog): Markup {
  const bySpeed = [...ledger.atHz]
    .sort(([a], [b]) => a - b)
    .map(([hz, share]) => ({
      label: `Jobs at ${scaled(hz, "Hz")}`,
      colour: speedColour(hz, run.hz),
      ...share,
    }));
  const byTask = [...ledger.byTask]
    .map(([task, share]) => ({
      label: markup`<bdi>${task}</bdi>`,
      colour: taskColour(run.tasks.indexOf(task)),
      ...share,
    }))
    .sort((a, b) => b.joules - a.joules || b.seconds - a.seconds);
  const uses = ledger.uses();
  const others = Object.entries(USES).map(([use, look]) => ({ ...look, ...uses[use as Use] }));
  const sum = (key: keyof Share): number =>
    [...bySpeed, ...others].reduce((total, row) => total + row[key], 0);
  const has = (row: Share, key: keyof Share): boolean => row[key] > ROUNDING_SHARE * sum(key);
  const bar = (part: number, total: number, colour: string): Markup =>
    markup`<span class="bar"><i style="width:${((100 * part) / total || 0).toFixed(2)}%;background:${colour}"></i></span><span class="share">${percent(part, total)}</span>`;
  const shares = (heading: string, rows: (Share & { label: Markup | string; colour: string })[]): Markup =>
    table(
      [heading, "Time", "Share of time", ...(header ? ["Modelled energy", "Share of energy"] : [])],
      rows.map((row) => [
        row.label,
        has(row, "seconds") && duration(row.seconds),
        has(row, "seconds") && bar(row.seconds, sum("seconds"), row.colour),
        ...(header ? [scaled(row.joules, "J"), bar(row.joules, sum("joules"), row.colour)] : []),
      ]),
    );
  const used = others.filter((row) => has(row, "seconds") || has(row, "joules"));
  return markup`<div id="by-use">${shares("Use", [...bySpeed, ...used])}</div>
<div id="by-task">${shares("The jobs by task, dearest first", byTask)}</div>`;
}

export function stepList({ advice }: CollectedLog): Markup {
  const { title, items } = adviceText(advice());
  return markup`<h2 class="second">${title}</h2><ul id="steps">${items.map((sentence) => markup`<li>${sentence}</li>`)}</ul>`;
}

export function eventList({ events, warnings }: CollectedLog): Markup | false {
  const more =
    events.length > LISTED_EVENTS ? [`The log has ${whole(events.length - LISTED_EVENTS)} more.`] : [];
  const items = [...warnings, ...events.slice(0, LISTED_EVENTS), ...more].map(
    (sentence) => markup`<li>${sentence}</li>`,
  );
  return items.length > 0 && markup`<section><h2>Events</h2><ul id="events">${items}</ul></section>`;
}
