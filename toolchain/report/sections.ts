/** The parts of the page that need no script: headline figures and tables. */
import { counted, eventText } from "../../formats/event-text";
import type { CollectedLog } from "./collect";
import { MUTED, speedColour } from "./colours";
import { type Markup, markup } from "./markup";
import { batteryLife, duration, percent, scaled, whole } from "../../formats/units";

const LISTED_EVENTS = 200;

export interface Battery {
  milliampHours: number;
  volts: number;
}

export function headline({ summary, seconds }: CollectedLog, battery: Battery): Markup {
  const { frames, jobs, lost, failed, skippedFrames, missingFrames, energyJ, raceEnergyJ } = summary;
  const resumed = summary.tasks.reduce((sum, task) => sum + task.resumed, 0);
  const watts = seconds > 0 ? energyJ / seconds : 0;
  const card = (label: string, figure: Markup | string, note: Markup | string): Markup =>
    markup`<div class="card"><h2>${label}</h2><p class="figure">${figure}</p><p class="note">${note}</p></div>`;
  const notes = (...parts: (string | false)[]): string => parts.filter(Boolean).join(" · ");
  const ifAny = (count: number, what: string): string | false => count > 0 && `${whole(count)} ${what}`;
  const input = (id: string, label: string, value: number): Markup =>
    markup`<input id="${id}" type="number" min="0" step="any" value="${value}" aria-label="${label}">`;
  const life = batteryLife(battery.milliampHours, battery.volts, watts);
  return markup`<div class="cards">${[
    card(
      "Frames",
      whole(frames),
      notes(
        seconds > 0 && duration(seconds),
        counted(jobs, "job"),
        ifAny(skippedFrames, "frames skipped"),
        ifAny(missingFrames, "records missing"),
      ),
    ),
    card(
      "Lost jobs",
      markup`<span id="lost" class="${lost > 0 ? "bad" : ""}">${whole(lost)}</span>`,
      notes(`${percent(lost, jobs)} of all`, ifAny(resumed, "suspended and resumed"), ifAny(failed, "threw")),
    ),
    card(
      "Modelled energy",
      energyJ > 0 ? scaled(energyJ, "J") : "–",
      notes(
        watts > 0 && `mean ${scaled(watts, "W")}`,
        energyJ > 0 && raceEnergyJ > 0 && `${scaled(raceEnergyJ, "J")} at top speed`,
      ),
    ),
    card(
      "Modelled battery life",
      markup`<span id="battery-life" data-watts="${watts}">${life}</span>`,
      markup`${input("capacity", "Capacity in mAh", battery.milliampHours)} mAh at ${input("volts", "Volts", battery.volts)} V`,
    ),
  ]}</div>`;
}

function table(headings: string[], rows: (Markup | string | false)[][]): Markup {
  return markup`<div class="scroll"><table><thead><tr>${headings.map((heading) => markup`<th>${heading}</th>`)}</tr></thead>
<tbody>${rows.map((cells) => markup`<tr>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>`)}</tbody></table></div>`;
}

export function taskTable({ summary }: CollectedLog): Markup {
  const cycles = (value?: number): string => (value === undefined ? "–" : scaled(value, ""));
  return table(
    ["Task", "Jobs", "Resumed", "Lost", "Threw", "Time running", "First worst case", "Last worst case"],
    summary.tasks.map((task) => [
      markup`<bdi>${task.name}</bdi>${task.overloaded && markup` <span class="bad">(overloaded)</span>`}`,
      ...[task.jobs, task.resumed, task.lost, task.failed].map(whole),
      duration(Object.values(task.secondsAtHz).reduce((sum, seconds) => sum + seconds, 0)),
      ...[task.worstCyclesBefore, task.worstCyclesAfter].map(cycles),
    ]),
  );
}

export function speedTable({ summary, seconds: allSeconds, run, header }: CollectedLog): Markup {
  const rows = run.hz
    .toSorted((a, b) => a - b)
    .map((hz) => {
      const seconds = summary.tasks.reduce((sum, task) => sum + (task.secondsAtHz[hz] ?? 0), 0);
      const watts = header?.board.points.find((point) => point.hz === hz)?.watts ?? 0;
      return { label: scaled(hz, "Hz"), colour: speedColour(hz, run.hz), seconds, energyJ: seconds * watts };
    });
  const sum = (key: "seconds" | "energyJ"): number => rows.reduce((total, row) => total + row[key], 0);
  if (header) {
    rows.push({
      label: "Idle, kernel and clock switches",
      colour: MUTED,
      seconds: Math.max(0, allSeconds - sum("seconds")),
      energyJ: Math.max(0, summary.energyJ - sum("energyJ")),
    });
  }
  const bar = (part: number, total: number, colour: string): Markup =>
    markup`<span class="bar"><i style="width:${((100 * part) / total || 0).toFixed(2)}%;background:${colour}"></i></span><span class="share">${percent(part, total)}</span>`;
  return table(
    ["Speed", "Time", "Share of time", ...(header ? ["Modelled energy", "Share of energy"] : [])],
    rows.map(({ label, colour, seconds, energyJ }) => [
      label,
      duration(seconds),
      bar(seconds, sum("seconds"), colour),
      ...(header ? [scaled(energyJ, "J"), bar(energyJ, sum("energyJ"), colour)] : []),
    ]),
  );
}

export function eventList({ events, warnings }: CollectedLog): Markup | false {
  const sentences = events
    .slice(0, LISTED_EVENTS)
    .map(({ afterFrame, event }) =>
      "atFrame" in event || afterFrame === undefined
        ? eventText(event)
        : `After frame ${afterFrame}: ${eventText(event)}`,
    );
  if (events.length > LISTED_EVENTS)
    sentences.push(`The log has ${whole(events.length - LISTED_EVENTS)} more.`);
  const items = [...warnings, ...sentences].map((sentence) => markup`<li>${sentence}</li>`);
  return items.length > 0 && markup`<section><h2>Events</h2><ul id="events">${items}</ul></section>`;
}
