/** A board's definition in the firmware's boards/ folder. It is a Python program, so Python reads it. */
import { execFileSync } from "node:child_process";

export interface BoardFile {
  info: {
    name: string;
    boardname?: string;
    variables: number;
    default_console?: string;
    default_console_tx?: string;
    default_console_rx?: string;
    build: { libraries: string[]; makefile?: string[] };
  };
  chip: Record<"usart" | "spi" | "i2c", number> & {
    family: string;
    part: string;
    saved_code: { page_size: number; pages: number };
  };
  devices: Record<string, { pin?: string; novariable?: boolean }>;
  pins: { name: string; functions: Record<string, number> }[];
}

const DUMP = `
import contextlib, importlib, io, json, sys
sys.path[:0] = ["scripts", "boards"]
with contextlib.redirect_stdout(io.StringIO()):
    board = importlib.import_module(sys.argv[1])
    pins = board.get_pins()
print(json.dumps({"info": board.info, "chip": board.chip, "devices": board.devices, "pins": pins}))`;

export function readBoardFile(checkout: string, id: string): BoardFile {
  // With -B, Python leaves no cache files in the checkout.
  return JSON.parse(execFileSync("python3", ["-B", "-c", DUMP, id], { cwd: checkout, encoding: "utf8" }));
}
