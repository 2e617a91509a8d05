/** Talks to Espruino's console: gets its attention whatever the board is running, and asks it things. */
import { bstr as crc32 } from "crc-32";
import { randomInt } from "node:crypto";
import { DEFAULT_BAUD } from "../../hal/description";
import { openPort, type Port } from "./port";
import { Scanner } from "../../formats/wire/scanner";

/** Erases what was typed before. Ctrl-C would too, but it also interrupts code and can delete a timer. */
export const ERASE_LINE = "\x1b[2H";
/** DLE turns the echo off for one line. */
export const FRESH_LINE = `${ERASE_LINE}\x10`;
const CTRL_C = "\x03";

const PATIENCE_SECONDS = 20;
const KNOCK_EVERY_SECONDS = 0.4;
/** What a board sends after this much silence is the start of something. */
const PAUSE_MS = 100;
/** The share of the patience that passes before Ctrl-C is tried: on a board that sends records, and on others. */
const GENTLE_SHARE = { ours: 0.6, foreign: 0.2 };
const KNOCKS_PER_BAUD = 3;
const RESET_SECONDS = 0.5;
const HEARD_CHARACTERS = 1 << 14;

export interface LinkOptions {
  port: string;
  /** The rate that the console is at now. Without it the likely ones are tried. */
  baud?: number;
  /** How long to wait for a board that does not answer. */
  patienceSeconds?: number;
}

export class NoAnswerError extends Error {}

export class BoardConsole {
  /** Has it been stopped, by a halt or by Ctrl-C, so that its program needs starting again? */
  disturbed = false;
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
  async take(bauds: number[] = [this.port.baud]): Promise<boolean> {
    await this.knock(bauds);
    const halted = await this.ask<boolean>("!!global.$X&&!$X()");
    this.disturbed ||= halted;
    return halted;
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
        `The board on ${this.port.name} stopped answering. Check the cable, and try again.`,
      );
    }
    const [value, exception] = JSON.parse(json) as [Value, string?];
    if (exception !== undefined) throw new Error(`The board on ${this.port.name} says: ${exception}`);
    return value;
  }

  /** Clears the board's memory, timers and pins, and so puts its console back at the rate that it boots with. */
  async reset(bootBaud: number): Promise<void> {
    this.disturbed = true;
    await this.restart("reset()", bootBaud);
    await this.take();
  }

  /** Types a command that starts the interpreter afresh, and follows the console to the rate that it then has. */
  async restart(command: string, baud: number): Promise<void> {
    this.type(command);
    await this.port.until(() => false, RESET_SECONDS);
    await this.port.setBaud(baud);
  }

  private type(line: string): void {
    this.heard = "";
    this.port.write(`${FRESH_LINE}${line}\n`);
  }

  /**
   * A running app reads its console only between frames, each of its clock switches garbles a byte, and in
   * Stop mode it is deaf. So the line is short, is harmless if garbled, and is repeated until it is answered.
   */
  private async knock(bauds: number[]): Promise<void> {
    const { port } = this;
    const number = (this.serial += 2);
    const line = `${FRESH_LINE}this.$X&&$X();print(${number - 1}+1)\n`;
    const isAnswered = (): boolean => this.heard.includes(String(number));
    const startMs = performance.now();
    const waitedShare = (): number => (performance.now() - startMs) / 1000 / this.patienceSeconds;
    this.heardRecords = 0;

    // A board that has just begun to send is awake, and has made its last switch of the frame.
    let heardAtMs = -Infinity;
    const stopListening = port.listen(() => {
      if (performance.now() - heardAtMs > PAUSE_MS && !isAnswered()) port.write(line);
      heardAtMs = performance.now();
    });
    try {
      for (let knocks = 0; !isAnswered(); knocks++) {
        if (waitedShare() > 1) throw new NoAnswerError(this.silenceText());
        const isOurs = this.heardRecords > 0;
        if (!isOurs) await port.setBaud(bauds[Math.floor(knocks / KNOCKS_PER_BAUD) % bauds.length]);
        // The first Ctrl-C takes an endless loop to the debugger, and the second ends it.
        const interrupts =
          waitedShare() > (isOurs ? GENTLE_SHARE.ours : GENTLE_SHARE.foreign) && knocks % KNOCKS_PER_BAUD < 2;
        this.disturbed ||= interrupts;
        port.write(interrupts ? CTRL_C : line);
        await port.until(isAnswered, KNOCK_EVERY_SECONDS);
      }
    } finally {
      stopListening();
    }
  }

  private silenceText(): string {
    const { name } = this.port;
    if (this.heardRecords > 0)
      return `The app on ${name} is heard, but does not hear us. Check the wire to the board's RX pin.`;
    if (this.heard.includes("password>"))
      return `The console on ${name} is locked. Take its password off in a terminal.`;
    if (this.heardBytes > 0) {
      return `What comes from ${name} is no answer of an Espruino console. Check the port, and give its rate with --baud.`;
    }
    return (
      `No answer from ${name} in ${this.patienceSeconds} s. Check the port, the wiring and --baud. ` +
      "A board in deep sleep is deaf: run this again, and switch the board off and on meanwhile."
    );
  }
}

/** Opens the port, takes the console, and closes the port when `use` is done. `use` is told what `take` found. */
export async function withConsole<Result>(
  { port: name, baud, patienceSeconds = PATIENCE_SECONDS }: LinkOptions,
  likelyBauds: number[],
  use: (board: BoardConsole, halted: boolean) => Promise<Result>,
): Promise<Result> {
  const bauds = baud ? [baud] : [...new Set([...likelyBauds, DEFAULT_BAUD, 115200])];
  const port = await openPort(name, bauds[0]);
  try {
    const board = new BoardConsole(port, patienceSeconds);
    return await use(board, await board.take(bauds));
  } finally {
    await port.close();
  }
}

/** `dvs stop`. Returns false if no app of ours was on the board. The stored app starts again at the next boot. */
export function stopApp(options: LinkOptions): Promise<boolean> {
  return withConsole(options, [], async (_, halted) => halted);
}
