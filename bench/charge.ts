/** Modelled charge on the emulated Pico: the same three tasks under the scheduler and under `setInterval`. */
import { hasBoard } from "../harness/board";
import { buildSource, pinnedTo } from "../harness/apps";
import { decode, modelledCurrent, NO_BOARD, rounded } from "../harness/measures";

/** A whole number of the bursty load's periods. */
const MEASURED_SECONDS = 15;
const WORK = "function work(turns){var sum=0;for(var i=0;i<turns;i++)sum+=i;result=sum}";

interface Load {
  /** An expression in `frame`. A turn is some 13,500 cycles. */
  turns: string;
  wcec: number;
}

/** A fifth of a 500 ms frame at 84 MHz. */
const STEADY: Load = { turns: "208", wcec: 3.2e6 };
/** Every tenth frame needs top speed, and the others a tenth of that. */
const BURSTY: Load = { turns: "frame%10?80:800", wcec: 12.5e6 };

function plain({ turns }: Load, before = ""): number {
  const calls = `work(${turns});`.repeat(3);
  const code = `var result,frame=0;${WORK}${before};setInterval(function(){${calls}frame++},500);`;
  return modelledCurrent(code, MEASURED_SECONDS).perSecond;
}

async function scheduled({ turns, wcec }: Load, settings: string, baseline: number): Promise<string> {
  const tasks = ["a", "b", "c"].map(
    (name) => `{ name: "${name}", run(frame) { work(${turns}); }, wcec: ${wcec} }`,
  );
  const { code } = await buildSource(
    `export let result = 0; ${WORK.replace("turns", "turns: number")}
    export default defineApp({ board: "pico", frameMs: 500, ${settings} tasks: [${tasks}] });`,
  );
  const { perSecond, run } = modelledCurrent(code, MEASURED_SECONDS);
  const { lost, jobs } = decode(run.output).summary;
  return `scheduled ${rounded(perSecond)} mA, ${rounded(perSecond / baseline)} times that; ${lost} of ${jobs} jobs lost`;
}

export async function measure(): Promise<string[]> {
  if (!hasBoard) return NO_BOARD;
  const [at84, at42, at21, deep] = ["", pinnedTo(42), pinnedTo(21), "setDeepSleep(1)"].map((before) =>
    plain(STEADY, before),
  );
  const best = Math.min(at84, at42, at21);
  const bursty = plain(BURSTY);
  return [
    `Steady load, setInterval: ${rounded(at84)} mA at 84 MHz, ${rounded(at42)} pinned to 42, ${rounded(at21)} pinned to 21`,
    `Steady load, the best of those ${rounded(best)} mA; ${await scheduled(STEADY, "", best)}`,
    `Steady load with Stop, setInterval ${rounded(deep)} mA; ${await scheduled(STEADY, 'deepSleep: "on",', deep)}`,
    `Bursty load, setInterval at 84 MHz ${rounded(bursty)} mA; ${await scheduled(BURSTY, "", bursty)}`,
  ];
}
