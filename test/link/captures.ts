import { bstr as crc32 } from "crc-32";
import { DEFAULT_POLICY } from "../../firmware/policy";
import { pico } from "../../hal/boards/espruino";
import { framed } from "../../hal/framing";
import { assertPossible } from "../../harness/possible";
import { Simulation } from "../../host-sim/virtual/simulation";
import { aboutText } from "../../formats/wire/about";
import { Logbook } from "../../toolchain/link/logbook";
import { makeTaskSet } from "../../planner";

export const record = (body) => framed(body, crc32(body) >>> 0);

export function aboutOf({ build = "build1", tasks = ["read", "think"], policy = {} } = {}) {
  return { build, board: pico, frameSeconds: 0.4, tasks, policy: { ...DEFAULT_POLICY, ...policy } };
}

/** The real kernel on the virtual board. `cyclesOf(frame, task)` is what a job needs. */
export function simulatedBoard(about, frames, cyclesOf, plannedCycles = 2e6) {
  const planned = makeTaskSet({ ...about, samples: about.tasks.map(() => [plannedCycles]) });
  const taskSet = { ...planned, sendsRecords: true, about: aboutText(about), aboutEveryFrames: 5 };
  const cycles = about.tasks.map((_, task) =>
    Float64Array.from({ length: frames }, (_, frame) => cyclesOf(frame, task)),
  );
  return new Simulation(about.board, taskSet, about.policy, { tasks: about.tasks, cycles });
}

/** Worst cases grow, and every seventh job of the first task cannot finish. */
const troubled = (frame, task) => (task === 0 && frame % 7 === 3 ? 1e9 : 1e6 + 5e4 * frame + 7 * task);

/** What a board sends in so many frames, and the frames as the simulation itself logged them. */
export function capture(frameCount, options = {}) {
  const simulation = simulatedBoard(aboutOf(options), frameCount, troubled);
  const frames = Array.from({ length: frameCount }, () => simulation.runFrame());
  return { text: simulation.board.sent, lines: simulation.board.sent.split(/(?<=\n)/), frames };
}

export function listener() {
  const heard = { lines: [], frames: [], events: [], output: [], notices: [] };
  const hooks = {
    onLine(line) {
      heard.lines.push(line);
      assertPossible([heard.lines.findLast((each) => "format" in each) ?? line, line]);
      if ("frame" in line) heard.frames.push(line);
      if (line.event) heard.events.push(line);
    },
    onOutput: (line) => heard.output.push(line),
    onNotice: (sentence) => heard.notices.push(sentence),
  };
  return { heard, hooks };
}

export function decode(...pieces) {
  const { heard, hooks } = listener();
  const logbook = new Logbook(hooks);
  for (const piece of pieces) logbook.decoder.push(piece);
  return { ...logbook.close(), ...heard };
}
