/** `dvs doctor`: checks the HAL on a connected board and measures its overheads. The stored app stays. */
import { BOARDS } from "../../../hal/boards";
import { type Board, bootBaudOf, type Costs } from "../../../hal/description";
import { InputError } from "../../../formats/input-error";
import { kernelChoice, withKernel } from "../../build/app-settings";
import { type CheckResult, doctorProgram, parseDoctorOutput } from "../../build/doctor-program";
import { type BoardConsole, type LinkOptions, withConsole } from "../console";
import { refusing } from "../flash";
import { checkIdentity, identify, type Identity } from "../inspect";
import {
  erase,
  hasRoomBeside,
  type OnProgress,
  STAGING_FILE,
  storeFile,
  storeInVariable,
  surveyStorage,
} from "../storage";
import { costsFrom, isMeasured, measuringBuild, observationsIn } from "./overheads";

/** How many times the console's patience a program may take to finish. */
const RUN_PATIENCES = 3;
const PROGRAM_VARIABLE = "dvsProgram";

export interface DoctorOptions extends LinkOptions {
  /** By default, the built-in description of the board that answers. */
  board?: Board;
  /** "interpreted" examines the safe mode of a board that could run machine code. */
  kernel?: "native" | "interpreted";
  /** The older spelling: "off" means `kernel: "interpreted"`. */
  jit?: "on" | "off";
  onStep?(sentence: string): void;
  onProgress?: OnProgress;
}

export interface Diagnosis extends Identity {
  described: Board;
  checks: CheckResult[];
  /** A cost that could not be measured is left out. */
  measured: Partial<Costs>;
}

export function examineBoard(options: DoctorOptions): Promise<Diagnosis> {
  const kernel = kernelChoice(options, (message) => {
    throw new InputError(message);
  });
  return withConsole(options, options.board ? [bootBaudOf(options.board)] : [], async (link) => {
    const identity = await identify(link);
    const named = await refusing(link, () => descriptionOf(identity, options.board));
    const described = withKernel(named, kernel);
    const [suite, build] = await Promise.all([doctorProgram(described), measuringBuild(described)]);
    const room = await surveyStorage(link);

    const bootBaud = bootBaudOf(described);
    const run = async (step: string, code: string, isDone: (output: string) => boolean): Promise<string> => {
      options.onStep?.(step);
      await link.reset(bootBaud);
      const [bytes, onProgress] = [Buffer.from(code), options.onProgress ?? (() => {})];
      if (hasRoomBeside(room, bytes.length)) {
        await storeFile(link, identity.firmware, STAGING_FILE, bytes, onProgress);
        return runProgram(link, `load("${STAGING_FILE}")`, isDone);
      }
      await storeInVariable(link, PROGRAM_VARIABLE, bytes, onProgress);
      return runProgram(link, `eval(${PROGRAM_VARIABLE});delete ${PROGRAM_VARIABLE}`, isDone);
    };

    const verdicts = await run("Checking the HAL.", suite, (output) => parseDoctorOutput(output).finished);
    const frames = await run("Measuring the kernel.", build.code, (output) =>
      isMeasured(observationsIn(output)),
    );
    await link.reset(bootBaud);
    await erase(link, [STAGING_FILE]);
    await link.restart("load()", bootBaud);

    const measured = costsFrom(
      build.board,
      observationsIn(frames),
      parseDoctorOutput(verdicts).switchSeconds,
    );
    return { ...identity, described, checks: checksIn(verdicts), measured };
  });
}

function descriptionOf(identity: Identity, named: Board | undefined): Board {
  const board = named ?? BOARDS.find(({ device }) => device?.boardIds.includes(identity.boardId));
  if (!board)
    throw new InputError(
      `No built-in description is of a ${identity.boardId}. Name one, or a board file, with --board.`,
    );
  checkIdentity(identity, board);
  return board;
}

/** Returns what the program that `command` starts has sent, also if it never finished. */
async function runProgram(
  link: BoardConsole,
  command: string,
  isDone: (output: string) => boolean,
): Promise<string> {
  const { port } = link;
  let output = "";
  let done = false;
  const stopListening = port.listen((bytes) => {
    output += bytes.toString("latin1");
    done ||= bytes.includes("\n") && isDone(output);
  });
  await link.restart(command, port.baud);
  await port.until(() => done, RUN_PATIENCES * link.patienceSeconds);
  stopListening();
  await link.take();
  return output;
}

function checksIn(output: string): CheckResult[] {
  const { checks, finished } = parseDoctorOutput(output);
  const detail = /Uncaught .*/.exec(output)?.[0].trim() ?? "the board fell silent";
  return finished ? checks : [...checks, { name: "the checks run to their end", verdict: "failed", detail }];
}
