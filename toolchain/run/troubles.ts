/** Puts into words what goes wrong in a run, each thing once. */
import { counted } from "../../formats/event-text";
import { type CodePlace, Emulator } from "../../host-sim/model/emulator";
import type { Build } from "../build/build";
import type { FirmwareRun } from "./firmware-run";

const MEMORY_CHECK_SECONDS = 1;

export class Troubles {
  private readonly told = new Set<string>();
  private memoryCheckedAt = 0;

  constructor(
    private readonly build: Build,
    private readonly board: Emulator | FirmwareRun,
    private readonly onNotice?: (sentence: string) => void,
  ) {}

  look(): void {
    const { board } = this;
    for (const [what, place] of board.notModelled)
      this.tellOnce(what, () => `Not modelled${this.at(place)}: ${what}.`);
    for (const [port, at] of board.signals.unheard)
      this.tellOnce(`unheard ${port}`, () => this.unheard(port, at));
    for (const { message, stack } of board.uncaught.splice(0)) {
      const places = stack.match(/\.bootcde:\d+:\d+/g)?.join(" ");
      this.tellOnce(message + stack, () => `Uncaught outside the tasks${this.at(places)}: ${message}`);
      this.noteError();
    }
    if (board instanceof Emulator) this.checkMemory(board);
  }

  /** The app has thrown, or has hung. */
  noteError(): void {
    if (this.board.notModelled.size === 0) return;
    const cure =
      this.board instanceof Emulator ? " On a Pico or a WiFi, --firmware runs the real interpreter." : "";
    this.tellOnce("blame", () => `The cause may be what is not modelled, and not the app.${cure}`);
  }

  /** Why nothing more can run, if that is so. */
  stuck(patienceSeconds: number, lastJob: string): string | undefined {
    const { stuck } = this.board;
    if (!stuck) return undefined;
    this.noteError();
    const at = this.at(stuck.place);
    if (stuck.fault) return `The chip has crashed${at}, so a board would hang: ${stuck.fault}.${lastJob}`;
    return (
      `Code that cannot be stopped has run for ${Math.round(patienceSeconds)} s${at}, so a board would hang.${lastJob} ` +
      "Make it end, or set watchdogMs."
    );
  }

  private unheard(port: string, at: number): string {
    const seconds = (at - this.board.signals.startsAt).toFixed(3);
    return (
      `What arrived on ${port} at ${seconds} s was lost, as is all that comes while the board is in Stop mode. ` +
      'To hear it, call setDeepSleep(false) for as long as input is expected, or set deepSleep: "off".'
    );
  }

  /** The real firmware runs out by itself. */
  private checkMemory(model: Emulator): void {
    const { family, title, variableBlocks } = model.facts;
    if (!family || model.seconds < this.memoryCheckedAt + MEMORY_CHECK_SECONDS) return;
    this.memoryCheckedAt = model.seconds;
    const blocks = model.blocksInUse();
    if (blocks <= variableBlocks) return;
    this.tellOnce(
      "memory",
      () =>
        `The app holds about ${counted(blocks, "block")} of memory, and the ${title} would run out at ${counted(variableBlocks, "block")}. Use typed arrays, or keep less.`,
    );
  }

  private tellOnce(key: string, sentence: () => string): void {
    if (!this.told.has(key)) this.onNotice?.(sentence());
    this.told.add(key);
  }

  /** ", at app.ts:12", if the place is in the app. */
  private at(where: CodePlace | string | undefined): string {
    const place =
      where &&
      this.build.placeOf(typeof where === "string" ? where : `.bootcde:${where.line}:${where.column}`);
    return place ? `, at ${place}` : "";
  }
}
