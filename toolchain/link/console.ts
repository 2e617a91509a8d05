/** Talks to Espruino's console: gets its attention whatever the board is running, and asks it things. */
import { bstr as crc32 } from "crc-32";
import { randomInt } from "node:crypto";
import { BOARDS } from "../../hal/boards";
import { DEFAULT_BAUD } from "../../hal/description";
import { openPort, type Port } from "./port";
import { Scanner } from "../../formats/wire/scanner";

/** Erases what was typed before. Ctrl-C would too, but it also interrupts code and can delete a timer. */
export const ERASE_LINE = "\x1b[2H";
/** DLE turns the echo off for one line. */
export const FRESH_LINE = `${ERASE_LINE}\x10`;
const CTRL_C = "\x03";

const PATIENCE_SECONDS = 20;
const FILL_AFTER_SECONDS = 2;
const FILL_EVERY_MS = 3;
const KNOCK_EVERY_SECONDS = 0.4;
/** What a board sends after this much silence is the start of something. */
const PAUSE_MS = 100;
/** The share of the patience that passes before Ctrl-C is tried: on a board that sends records, and on others. */
const GENTLE_SHARE = { ours: 0.6, foreign: 0.2 };
const KNOCKS_PER_BAUD = 3;
const RESET_SECONDS = 0.5;
const HEARD_CHARACTERS = 1 << 14;
/** After this long without an answer, the user is told what may help. */
const HINT_SECONDS = 6;
const OUT_OF_REACH =
  "A board does not read its console in Stop mode or in a job: switch it off and on, and it is caught as it starts.";

/** An STM32's watchdog has this prescaler only once Espruino has started it. */
const IWDG_PR = 0x40003004;
const IWDG_DIVIDE_BY_256 = 6;
const LONGEST_WATCHDOG_SECONDS = 26;
const STM32_BOARD_IDS = BOARDS.flatMap(({ device }) => (device?.driver === "stm32f4" ? device.boardIds : []));

/**
 * An STM32 stays out of Stop mode while a task waits in its timer queue. One that does nothing runs out
 * by itself, so a link that breaks leaves nothing behind. It shifts the others in the queue, so only an app that stops gets it.
 */
const AWAKE_SECONDS = 15;
const STAY_AWAKE = `try{(this.$W||E.getFlags().deepSleep)&&(t=>t.list()[3]||t.add({type:"EXEC",fn:Date,time:${AWAKE_SECONDS}e3}))(require("timer"))}catch(e){}`;
/** A board that sleeps listens only while it sends. This is shorter than a record, and has it send until that line is in. */
const KEEP_SENDING = 'print(" ".repeat(120))';

export interface LinkOptions {
  port: string;
  /** The rate that the console is at now. Without it the likely ones are tried. */
  baud?: number;
  /** How long to wait for a board that does not answer. */
  patienceSeconds?: number;
  /** How long to wait for its first answer; by default, as long. */
  waitSeconds?: number;
  /** Told what the user can do meanwhile, if the board is slow to answer. */
  onWaiting?(sentence: string): void;
}

export class NoAnswerError extends Error {}

export class BoardConsole {
  /** Has it been stopped, by a halt or by Ctrl-C, so that its program needs starting again? */
  disturbed = false;
  /** The board's program goes on, and gets to our lines between its frames. */
  private isGuest = false;
  private keptAwakeAtMs = -Infinity;
  private heard = "";
  private heardBytes = 0;
  private heardRecords = 0;
  /** Starts anywhere, so that the answer to an earlier command's question cannot pass for one to ours. */
  private serial = randomInt(1e5, 9e5);

  constructor(
    readonly port: Port,
    readonly patienceSeconds: number,
  ) {
    const scanner = new Scanner(
      () => this.heardRecords++,
      () => {},
    );
    port.listen((bytes) => {
      const text = bytes.toString("latin1");
      this.heard = (this.heard + text).slice(-HEARD_CHARACTERS);
      this.heardBytes += bytes.length;
      scanner.push(text);
    });
  }

  /** Halts our scheduler, if it is there, and returns whether it was. Afterwards the console answers. */
  async take(bauds: number[] = [this.port.baud], waitSeconds = this.patienceSeconds): Promise<boolean> {
    await this.knock(bauds, waitSeconds);
    const halted = await this.ask<boolean>("!!global.$X&&!$X()");
    this.disturbed ||= halted;
    if (halted) await this.calmWatchdog();
    return halted;
  }

  /** Gets the console's attention, and leaves whatever the board runs alone. */
  async visit(bauds: number[] = [this.port.baud], waitSeconds = this.patienceSeconds): Promise<void> {
    this.isGuest = true;
    await this.knock(bauds, waitSeconds);
  }

  /** What an expression prints as, with no checksum. Its line is short, which a slow link and a running app need. */
  async peek(expression: string): Promise<string | undefined> {
    const id = ++this.serial;
    const answer = new RegExp(`<${id} (\\S*) >`);
    this.type(`print("<${id}",${expression},">")`);
    await this.port.until(() => answer.test(this.heard), this.patienceSeconds / 4);
    return answer.exec(this.heard)?.[1];
  }

  /** The value of an expression on the board. It may be evaluated twice, if the line or its answer is lost. */
  async ask<Value>(expression: string, tries = 2): Promise<Value> {
    const id = ++this.serial;
    const answer = new RegExp(`<${id} (\\[.*\\]) (\\d+)>`);
    this.type(
      `(function(r){try{r=[${expression}]}catch(e){r=[0,""+e]}` +
        `r=JSON.stringify(r);print("<${id} "+r+" "+E.CRC32(r)+">")})()`,
    );
    await this.port.until(() => answer.test(this.heard), this.patienceSeconds / 2);
    const [, json, checksum] = answer.exec(this.heard) ?? [];
    if (json === undefined || crc32(json) >>> 0 !== Number(checksum)) {
      if (tries > 1) return this.ask(expression, tries - 1);
      throw new NoAnswerError(
        `The board on ${this.port.name} stopped answering: it may have restarted, or the link failed. Try again.`,
      );
    }
    const [value, exception] = JSON.parse(json) as [Value, string?];
    if (exception !== undefined) throw new Error(`The board on ${this.port.name} says: ${exception}`);
    return value;
  }

  /** Clears the board's memory, timers and pins, and so puts its console back at the rate that it boots with. */
  async reset(bootBaud: number): Promise<void> {
    this.disturbed = true;
    await this.calmWatchdog();
    await this.restart("reset()", bootBaud);
    await this.take();
  }

  /** Types a command that starts the interpreter afresh, and follows the console to the rate that it then has. */
  async restart(command: string, baud: number): Promise<void> {
    this.type(command);
    await this.port.until(() => false, RESET_SECONDS);
    await this.port.setBaud(baud);
  }

  /** A watchdog outlasts the code that fed it, and a short one would fire while flash is erased. */
  private async calmWatchdog(): Promise<void> {
    await this.ask(
      `${JSON.stringify(STM32_BOARD_IDS)}.indexOf(process.env.BOARD)>=0&&peek32(${IWDG_PR})==${IWDG_DIVIDE_BY_256}` +
        `&&E.enableWatchdog(${LONGEST_WATCHDOG_SECONDS},true)`,
    );
  }

  private type(line: string): void {
    this.heard = "";
    if (this.isGuest && performance.now() > this.keptAwakeAtMs + (1000 * AWAKE_SECONDS) / 3) {
      this.keptAwakeAtMs = performance.now();
      this.port.write(`${FRESH_LINE}${STAY_AWAKE}\n`);
    }
    this.port.write(`${FRESH_LINE}${line}\n`);
  }

  /**
   * A running app reads its console only between frames, in Stop mode it is deaf, and a clock switch of the first
   * release garbles a byte. So the line is short, is harmless if garbled, and is repeated until it is answered.
   */
  private async knock(bauds: number[], waitSeconds: number): Promise<void> {
    const { port } = this;
    const number = (this.serial += 2);
    const line = `${FRESH_LINE}${this.isGuest ? STAY_AWAKE : "this.$X&&$X()"};print(${number - 1}+1)\n`;
    const firstLine = this.isGuest ? `${FRESH_LINE}${KEEP_SENDING}\n` : "";
    // A knock that is still on the wire would be in the way when the board wakes.
    const pauseSeconds = Math.max(KNOCK_EVERY_SECONDS, 8 * port.wireSeconds(line.length));
    const isAnswered = (): boolean => this.heard.includes(String(number));
    const startMs = performance.now();
    const waitedSeconds = (): number => (performance.now() - startMs) / 1000;
    this.heardRecords = 0;

    // A board that has just begun to send is awake, and has made its last switch of the frame.
    let heardAtMs = -Infinity;
    const stopListening = port.listen(() => {
      if (performance.now() - heardAtMs > PAUSE_MS && !isAnswered()) port.write(firstLine + line);
      heardAtMs = performance.now();
    });
    // One that sends nothing stays awake once a byte has reached it. The firmware ignores these, and none piles up.
    const filler = "\0".repeat(Math.max(1, Math.floor(FILL_EVERY_MS / 1000 / port.wireSeconds(1) / 2)));
    const filling = setInterval(() => {
      if (heardAtMs < 0 && waitedSeconds() > FILL_AFTER_SECONDS) port.write(filler);
    }, FILL_EVERY_MS);
    try {
      for (let knocks = 0; !isAnswered(); knocks++) {
        if (waitedSeconds() > waitSeconds) throw new NoAnswerError(this.silenceText(waitSeconds));
        const isOurs = this.heardRecords > 0;
        if (!isOurs) await port.setBaud(bauds[Math.floor(knocks / KNOCKS_PER_BAUD) % bauds.length]);
        // The first Ctrl-C takes an endless loop to the debugger, and the second ends it.
        const gentleSeconds = this.patienceSeconds * (isOurs ? GENTLE_SHARE.ours : GENTLE_SHARE.foreign);
        const interrupts = !this.isGuest && waitedSeconds() > gentleSeconds && knocks % KNOCKS_PER_BAUD < 2;
        this.disturbed ||= interrupts;
        // The line goes with each Ctrl-C too, since a board that starts listens only for a moment.
        port.write(interrupts ? CTRL_C + line : line);
        await port.until(isAnswered, pauseSeconds);
      }
    } finally {
      clearInterval(filling);
      stopListening();
    }
  }

  private silenceText(waitSeconds: number): string {
    const { name } = this.port;
    if (this.heardRecords > 0)
      return `The app on ${name} is heard, but does not answer. Check the wire to the board's RX pin. ${OUT_OF_REACH}`;
    if (this.heard.includes("password>"))
      return `The console on ${name} is locked. Take its password off in a terminal.`;
    if (this.heardBytes > 0) {
      return `What comes from ${name} is no answer of an Espruino console. Check the port, and give its rate with --baud.`;
    }
    return (
      `No answer from ${name} in ${waitSeconds} s. Check the port, the wiring and --baud. ` +
      "A board in Stop mode or in a long job is deaf: run this again with --wait for longer than its frame, " +
      "or switch the board off and on meanwhile."
    );
  }
}

/** Opens the port, takes the console, and closes the port when `use` is done. `use` is told what `take` found. */
export function withConsole<Result>(
  options: LinkOptions,
  likelyBauds: number[],
  use: (board: BoardConsole, halted: boolean) => Promise<Result>,
): Promise<Result> {
  return connected(options, likelyBauds, (board, bauds) => board.take(bauds, options.waitSeconds), use);
}

/** The same, while the board's program goes on. */
export function asGuest<Result>(
  options: LinkOptions,
  use: (board: BoardConsole) => Promise<Result>,
): Promise<Result> {
  return connected(options, [], (board, bauds) => board.visit(bauds, options.waitSeconds), use);
}

async function connected<Found, Result>(
  { port: name, baud, patienceSeconds = PATIENCE_SECONDS, onWaiting }: LinkOptions,
  likelyBauds: number[],
  enter: (board: BoardConsole, bauds: number[]) => Promise<Found>,
  use: (board: BoardConsole, found: Found) => Promise<Result>,
): Promise<Result> {
  const bauds = baud ? [baud] : [...new Set([...likelyBauds, DEFAULT_BAUD, 115200])];
  const port = await openPort(name, bauds[0]);
  try {
    const board = new BoardConsole(port, patienceSeconds);
    const hint = setTimeout(() => onWaiting?.(`No answer yet. ${OUT_OF_REACH}`), 1000 * HINT_SECONDS);
    return await use(board, await enter(board, bauds).finally(() => clearTimeout(hint)));
  } finally {
    await port.close();
  }
}

/** `dvs stop`. Returns false if no app of ours was on the board. The stored app starts again at the next boot. */
export function stopApp(options: LinkOptions): Promise<boolean> {
  return withConsole(options, [], async (_, halted) => halted);
}
