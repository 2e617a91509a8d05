/** Which files and macros a board's firmware is made of. The makefiles are read, since running them writes files. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { BoardFile } from "./board-file";

export interface Configuration {
  macros: Map<string, string>;
  /** The C files that define names for JavaScript. */
  wrapperFiles: string[];
  /** Built-in modules that are written in JavaScript. */
  scriptModules: string[];
  /** A file that lists names to leave out. */
  blocklist?: string;
}

export function configurationOf(checkout: string, id: string, board: BoardFile): Configuration {
  const { info, chip, devices } = board;
  const make = new Makefiles(checkout);
  make.read(
    [
      `BOARD=${id}`,
      "RELEASE=1",
      `FAMILY=${chip.family}`,
      `CHIP=${chip.part}`,
      `DEFINES+=-D${info.boardname ?? id}`,
      `DEFINES+=-DESPR_USART_COUNT=${chip.usart} -DESPR_SPI_COUNT=${chip.spi} -DESPR_I2C_COUNT=${chip.i2c}`,
      ...info.build.libraries.map((library) => `USE_${library}=1`),
      ...(info.build.makefile ?? []),
      devices.USB ? "USB=1" : "",
      "include Makefile",
    ].join("\n"),
  );
  const macros = make.words("DEFINES").flatMap((word): [string, string][] => {
    const [, name, value = "1"] = /^-D(\w+)(?:=(.*))?/.exec(word) ?? [];
    return name ? [[name, value]] : [];
  });
  return {
    macros: new Map(macros),
    wrapperFiles: [...new Set(make.words("WRAPPERSOURCES"))],
    scriptModules: make.words("JSMODULESOURCES").map((file) => file.replace(/^.*\/|(\.min)?\.js$/g, "")),
    blocklist: make.words("BLACKLIST")[0],
  };
}

/** Follows assignments, conditions and includes. A call of a function, such as `shell`, gives nothing. */
class Makefiles {
  private readonly variables = new Map<string, string>();

  constructor(private readonly folder: string) {}

  words(variable: string): string[] {
    return this.variables.get(variable)?.match(/\S+/g) ?? [];
  }

  read(text: string): void {
    const branches: { active: boolean; taken: boolean }[] = [];
    for (const rawLine of text.replace(/\\\r?\n/g, " ").split("\n")) {
      const line = rawLine.replace(/#.*/, "").trim();
      const [, keyword, rest] = /^(if(?:n?def|n?eq)|else|endif)\b\s*(.*)/.exec(line) ?? [];
      if (keyword === "endif") {
        branches.pop();
      } else if (keyword === "else") {
        const branch = branches[branches.length - 1];
        branch.active = !branch.taken && (rest === "" || this.holds(rest));
        branch.taken ||= branch.active;
      } else if (keyword) {
        branches.push({ active: this.holds(line), taken: this.holds(line) });
      } else if (branches.every(({ active }) => active)) {
        this.run(line);
      }
    }
  }

  private holds(condition: string): boolean {
    const [, negated, kind, operands] = /^if(n?)(def|eq)\s*(.*)/.exec(condition) ?? [];
    if (kind === "def") return this.words(operands).length > 0 === !negated;
    const [left, right = ""] = this.expand(operands).slice(1, -1).split(",");
    return (left.trim() === right.trim()) === !negated;
  }

  private run(line: string): void {
    const [, included] = /^include\s+(.*)/.exec(line) ?? [];
    const file = included && join(this.folder, this.expand(included));
    // gen/ holds the settings of whichever board was built last.
    if (file && !included.includes("GENDIR") && existsSync(file)) this.read(readFileSync(file, "utf8"));

    const [, name, operator, value] = /^(\w+)\s*([+?:]?)=\s*(.*)/.exec(line) ?? [];
    if (!name || (operator === "?" && this.variables.has(name))) return;
    const before = operator === "+" ? (this.variables.get(name) ?? "") : "";
    this.variables.set(name, `${before} ${this.expand(value)}`.trim());
  }

  private expand(text: string): string {
    const expanded = text.replace(/\$\(([^()]*)\)/g, (_, name: string) => this.variables.get(name) ?? "");
    return expanded === text ? text : this.expand(expanded);
  }
}
