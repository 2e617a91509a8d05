/** What a user's test pays for closing its loop a thousand times a second. */
import { join } from "node:path";
import { projectRoot } from "../harness/cli";
import { emulate } from "../toolchain/testing";

const APP = join(projectRoot, "examples/pid-motor.ts");
const WARM_UP_SECONDS = 3;
/** The example's redraw comes once in this. */
const ROUND_MS = 1000;
const ROUNDS = 7;

/** Microseconds for each emulated millisecond: on the wall, and of CPU in all threads. */
async function timed(round: () => Promise<void>): Promise<number[]> {
  const [start, usage] = [performance.now(), process.cpuUsage()];
  await round();
  const { user, system } = process.cpuUsage(usage);
  return [(1000 * (performance.now() - start)) / ROUND_MS, (user + system) / ROUND_MS];
}

async function lineFor(name: string, firmware?: string): Promise<string> {
  const board = await emulate(APP, { firmware });
  const whole = (): Promise<void> => board.run(ROUND_MS / 1000);
  const stepped = async (): Promise<void> => {
    for (let ms = 0; ms < ROUND_MS; ms++) {
      board.setPin("A1", board.getPin("A8"));
      await board.run(0.001);
    }
  };
  await board.run(WARM_UP_SECONDS);
  const rounds: number[][] = [];
  for (let round = 0; round < ROUNDS; round++)
    rounds.push([...(await timed(whole)), ...(await timed(stepped))]);
  board.close();
  const [wall, cpu, stepWall, stepCpu] = rounds[0].map((_, at) =>
    Math.round(Math.min(...rounds.map((each) => each[at]))),
  );
  return `${name}: ${stepWall} µs (${stepCpu} of CPU), of which emulation takes ${wall} µs (${cpu} of CPU)`;
}

export async function measure(): Promise<string[]> {
  const firmware = process.env.ESPRUINO_FIRMWARE;
  return [
    `A step of 1 ms of pid-motor.ts, with a pin read and a pin set, in the best of ${ROUNDS} rounds:`,
    await lineFor("The model"),
    firmware ? await lineFor("The real firmware", firmware) : "The real firmware: needs ESPRUINO_FIRMWARE",
  ];
}
