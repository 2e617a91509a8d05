/** The prompt on the serial port: it gathers characters into commands. There is no line editing. */
import { parse } from "acorn";

const CTRL_C = "\x03";
/** At the start of a line, this turns the echo off for that line. */
const QUIETLY = "\x10";
const PROMPT = ">";
/** Takes the prompt off the screen before something is printed. */
const ERASE_LINE = "\r\x1b[J";

export class Console {
  echo = true;
  private line = "";
  private quiet = false;
  private promptShown = false;

  constructor(private readonly write: (text: string) => void) {}

  print(text: string): void {
    this.erasePrompt();
    this.write(text.replace(/\r?\n/g, "\r\n"));
  }

  erasePrompt(): void {
    if (this.promptShown && this.echo) this.write(ERASE_LINE);
    this.promptShown = false;
  }

  /** For when the interpreter is idle. */
  showPrompt(): void {
    if (!this.echo || this.quiet || this.promptShown) return;
    this.write(PROMPT + this.line);
    this.promptShown = true;
  }

  /** `run` takes a command and gives its result as text, unless it threw. */
  take(received: string, run: (command: string) => string | undefined): void {
    for (const char of received) {
      const echoes = this.echo && !this.quiet;
      if (char === CTRL_C) [this.line, this.quiet] = ["", false];
      else if (char === QUIETLY) this.quiet = true;
      else if ((char === "\n" || char === "\r") && !isUnfinished(this.line)) {
        const command = this.line;
        this.line = "";
        if (command && echoes) this.endLine();
        const result = command ? run(command) : undefined;
        if (result !== undefined && echoes && this.echo) this.print(`=${result}\n`);
        this.quiet = false;
      } else {
        this.line += char;
        if (echoes) this.write(char);
      }
    }
  }

  private endLine(): void {
    this.promptShown = false;
    this.print("\n");
  }
}

function isUnfinished(command: string): boolean {
  try {
    parse(command, { ecmaVersion: 2020 });
    return false;
  } catch (error) {
    return (error as { pos: number }).pos >= command.length;
  }
}
