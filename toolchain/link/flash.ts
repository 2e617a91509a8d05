/** `dvs flash`: checks the board, stores a build as its boot code, and sees it start. */
import { bootBaudOf } from "../../hal/description";
import { InputError } from "../../formats/input-error";
import type { Build } from "../build/build";
import { type BoardConsole, FRESH_LINE, type LinkOptions, withConsole } from "./console";
import { Decoder } from "../../formats/wire/decoder";
import { checkIdentity, identify, type Identity } from "./inspect";
import { checkRoom, type OnProgress, storeBootCode, surveyStorage } from "./storage";

/** How many of the last lines of a board that does not start are shown. */
const QUOTED_LINES = 8;
/** A build that sends no records is asked. The console reads this once the boot code has ended, and before any Stop. */
const IS_RUNNING = `${FRESH_LINE}print("<dvs",!!this.$X+">")\n`;
const ANSWER = /<dvs (true|false)>/;
const ASK_EVERY_SECONDS = 0.4;

export interface FlashOptions extends LinkOptions {
  /** The board has passed the checks. */
  onBoard?(identity: Identity): void;
  onProgress?: OnProgress;
}

export interface FlashResult extends Identity {
  build: string;
  bytes: number;
  /** The files of a program that had been saved in another way, and would have got in the way of this one. */
  erased: string[];
}

export function flashBuild(build: Build, options: FlashOptions): Promise<FlashResult> {
  const code = build.stored;
  const bootBaud = bootBaudOf(build.board);
  return withConsole(options, [build.baud, bootBaud], async (board) => {
    const identity = await identify(board);
    const room = await surveyStorage(board);
    await refusing(board, () => {
      checkIdentity(identity, build.board);
      checkRoom(room, code.length);
    });
    options.onBoard?.(identity);

    // The old program's timers must not run while the flash that holds their code is rewritten.
    await board.reset(bootBaud);
    const erased = await storeBootCode(
      board,
      identity.firmware,
      room,
      code,
      options.onProgress ?? (() => {}),
    );
    await startBuild(board, build);
    return { ...identity, build: build.id, bytes: code.length, erased };
  });
}

/** If `check` refuses the board, what was stopped in order to ask it is started again. */
export async function refusing<Result>(board: BoardConsole, check: () => Result): Promise<Result> {
  try {
    return check();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    if (board.disturbed) await board.restart("load()", board.port.baud);
    throw new InputError(`${error.message} Nothing was written to the board.`);
  }
}

async function startBuild(board: BoardConsole, build: Build): Promise<void> {
  const said: string[] = [];
  let fault: string | undefined;
  const decoder = new Decoder({
    source: "log",
    onLine(line) {
      if ("event" in line && line.event === "fault") fault = line.message;
    },
    onOutput: (line) => said.push(line),
  });
  board.port.listen((bytes) => decoder.push(bytes.toString("latin1")));
  await board.restart("load()", build.baud);
  const isSilent = build.telemetry === "off";
  const answer = (): string | undefined => said.map((line) => ANSWER.exec(line)?.[1]).find(Boolean);
  const hasAnswered = (): boolean => Boolean(decoder.about ?? fault ?? answer());
  for (let waited = 0; waited < 1.5 * board.patienceSeconds && !hasAnswered(); waited += ASK_EVERY_SECONDS) {
    if (isSilent) board.port.write(IS_RUNNING);
    await board.port.until(hasAnswered, ASK_EVERY_SECONDS);
  }

  const stored = `Build ${build.id} is stored whole`;
  if (fault) throw new Error(`${stored}. ${fault} With kernel: "interpreted" the app needs no machine code.`);
  const thrownAt = said.findIndex((line) => line.startsWith("Uncaught "));
  if (thrownAt >= 0) {
    const place = build.placeOf(said.slice(thrownAt).join("\n"));
    throw new Error(`${stored}, but threw as it started${place ? `, at ${place}` : ""}: ${said[thrownAt]}`);
  }
  if (decoder.about?.build === build.id || answer() === "true") return;
  if (decoder.about) {
    throw new Error(
      `${stored}, but build ${decoder.about.build} answered. Erase the .boot0 to .boot3 file that starts it.`,
    );
  }
  const lastWords = said.length > 0 ? [" The board said:", ...said.slice(-QUOTED_LINES)].join("\n  ") : "";
  throw new Error(
    `${stored}, but did not answer. Check that the app's top-level code ends, and leaves the console where it is.${lastWords}`,
  );
}
