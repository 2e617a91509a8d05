/** Compiled tasks on the emulated Pico: against C, in frames of a millisecond, and in charge. KERNELS names another folder of kernels. */
import { join, resolve } from "node:path";
import { buildSource } from "../../harness/apps";
import { hasBoard, runOnBoard } from "../../harness/board";
import {
  decode,
  edgeTimes,
  inMs,
  jitterSeconds,
  modelledCurrent,
  NO_BOARD,
  rounded,
} from "../../harness/measures";
import { hasGcc } from "./c";
import { interpretedCycles, measureKernels } from "./against-c";

const CONTROL = `
const PWM = { freq: 20000 };
let integral = 0, lastError = 0;
function control(frame: number): void {
  const error = 0.6 - analogRead(A0);
  integral = Math.max(-1, Math.min(1, integral + error * 0.001));
  const drive = 2.2 * error + 0.8 * integral + 5 * (error - lastError);
  lastError = error;
  analogWrite(A8, Math.max(0, Math.min(1, drive)), PWM);
  digitalWrite(B3, frame & 1);
}`;
const SQUARES = `var b = new Int16Array(600), total = 0;
for (var i = 0; i < 600; i++) b[i] = i * 37 % 1000 - 500;
function work() { var s = 0; for (var i = 0; i < 600; i++) s += b[i] * b[i]; total = s; }`;
const CHARGE_SECONDS = 15;

async function control(frameMs: number): Promise<string> {
  const { code } = await buildSource(`${CONTROL}
    export default defineApp({ board: "pico", frameMs: ${frameMs}, baud: 115200, tasks: [{ name: "control", run: control, compile: "exact", wcec: 14000 }] });`);
  const { output, edges } = runOnBoard(code, 4, { watchPins: true });
  const times = edgeTimes(edges, "B3");
  const { lost, jobs } = decode(output).summary;
  return `${times.length} turns with ${inMs(jitterSeconds(times, frameMs / 1000))} of jitter; ${lost} of ${jobs} reported jobs lost`;
}

async function charge(settings: string): Promise<string> {
  const plain = modelledCurrent(
    `${SQUARES} setDeepSleep(1); setInterval(work, 1000);`,
    CHARGE_SECONDS,
  ).perSecond;
  const { code } = await buildSource(`${SQUARES.replace("var b", "export var b")}
    export default defineApp({ board: "pico", frameMs: 1000, deepSleep: "on", ${settings} tasks: [{ name: "work", run: work, compile: "exact", wcec: 2e5 }] });`);
  const { perSecond, run } = modelledCurrent(code, CHARGE_SECONDS);
  const { lost, jobs } = decode(run.output).summary;
  return `setInterval ${rounded(plain)} mA; compiled ${rounded(perSecond)} mA, ${rounded(perSecond / plain)} times that; ${lost} of ${jobs} reported jobs lost`;
}

export async function measure(): Promise<string[]> {
  if (!hasBoard) return NO_BOARD;
  const { KERNELS } = process.env;
  const kernels = hasGcc
    ? await measureKernels(KERNELS ? resolve(KERNELS) : join(__dirname, "kernels"))
    : ["The kernels are skipped, since arm-none-eabi-gcc is missing"];
  if (KERNELS) return kernels;
  const failure = (error: Error): string => error.message;
  return [
    ...kernels,
    ...(await Promise.all(
      ["heater", "notch", "modbus"].map(
        async (name) =>
          `${name}, interpreted: ${rounded(await interpretedCycles(join(__dirname, "kernels", name)))} cycles`,
      ),
    )),
    `ADC, PID and PWM in frames of 1 ms: ${await control(1).catch(failure)}`,
    `The same in frames of 0.5 ms: ${await control(0.5).catch(failure)}`,
    `600 squares each second, with Stop: ${await charge("")}`,
    `The same with the log at 115200 baud: ${await charge("baud: 115200,")}`,
    `The same with no telemetry: ${await charge('telemetry: "off",')}`,
  ];
}
