/** Modelled charge on the emulated Pico: the same three tasks under the scheduler and under `setInterval`. */
import { isLost } from "../formats/frame-log";
import { buildSource, framesOf, modelledCurrent, rounded } from "./rig";

const MEASURED_SECONDS = 30;
/** About 2.8 million cycles each, which makes 20% of a 500 ms frame at 84 MHz. */
const WORK = "function work() { var sum = 0; for (var i = 0; i < 208; i++) sum += i; result = sum; }";

function setIntervalProgram(before: string): string {
  return `var result;${WORK.replace(/ ?([=;<{}(+]) ?/g, "$1")}${before};setInterval(function(){work();work();work()},500);`;
}

/** After the 2 s in which the firmware settles its clocks. */
function pinnedTo(megahertz: 21 | 42): string {
  const halve = megahertz === 21 ? "poke32(0x40023808,peek32(0x40023808)|0x80);" : "";
  const bus = megahertz / 21;
  return `setTimeout(function(){${halve}E.setClock({M:8,N:336,P:8,Q:7,PCLK1:${bus},PCLK2:${bus}})},2500)`;
}

async function scheduled(options: string): Promise<{ milliamps: number; note: string }> {
  const tasks = ["a", "b", "c"].map((name) => `{ name: "${name}", run: work, wcec: 3.2e6 }`);
  const { code } = await buildSource(
    `export let result = 0; ${WORK}\nexport default defineApp({ board: "pico", frameMs: 500, ${options} tasks: [${tasks}] });`,
  );
  const { perSecond, output } = modelledCurrent(code, MEASURED_SECONDS);
  const jobs = framesOf(output).flatMap((frame) => frame.jobs);
  return { milliamps: perSecond, note: `${jobs.filter(isLost).length} of ${jobs.length} jobs lost` };
}

export async function measure(): Promise<string[]> {
  if (!process.env.DVS_RIG) return ["Skipped, since DVS_RIG is not set"];
  const [plain, at42, at21, deep] = ["", pinnedTo(42), pinnedTo(21), "setDeepSleep(1)"].map(
    (before) => modelledCurrent(setIntervalProgram(before), MEASURED_SECONDS).perSecond,
  );
  const awake = await scheduled("");
  const stopping = await scheduled('deepSleep: "on",');
  return [
    `setInterval at 84 MHz: ${rounded(plain)} mA; pinned by hand to 42 MHz: ${rounded(at42)} mA; to 21 MHz: ${rounded(at21)} mA`,
    `Scheduled, no Stop: ${rounded(awake.milliamps)} mA, ${rounded(100 * (1 - awake.milliamps / plain))}% less than at 84 MHz (target: at least 25%); ${awake.note}`,
    `setInterval with setDeepSleep(1): ${rounded(deep)} mA`,
    `Scheduled, with Stop: ${rounded(stopping.milliamps)} mA, ${rounded(stopping.milliamps / deep)} times that (target: at most 1.3); ${stopping.note}`,
  ];
}
