/** The JavaScript that brings machine code onto a board. What runs only once is packed along with that code. */
import { parse } from "acorn";
import type { Links } from "../../compiler/kernel/bundle";
import { compileToThumb } from "../../compiler/subset";
import { checkEspruinoCode } from "../../compiler/tasks";
import type { MachineCode } from "../../compiler/thumb";
import { firmwaresOf } from "../../hal/boards/facts";
import { FAULT, framed } from "../../hal/framing";
import type { boot as Boot } from "../../hal/native/board-setup";
import { NOT_STARTED } from "../../hal/native/faults";
import type { unpacker as Unpacker } from "../../hal/native/unpack/board-setup";
import { PIECE_BYTES } from "../../hal/native/unpack/format";
import { bstr as crc32 } from "crc-32";
import type { AppSettings } from "./app-settings";
import { cached } from "./cache";
import { compileBoardCode } from "./links";
import { literalOf, pack, type Piece, piecesOf } from "./pack";

/** As measured on the emulated Pico. */
const VECTOR_BLOCKS = 40;
const TEXT_BYTES_PER_BLOCK = 4.6;

export interface Loader {
  /** Runs before the app. */
  prelude: string;
  /** Runs after it. `image` is the machine code's bytes, or an edit of them. A character stands for a byte. */
  load(image: Uint8Array, printable: boolean): string;
  /** About how many variable blocks the vector table and the JavaScript that stays take. */
  blocks: number;
}

/** `entry` is the last step, which starts the machine code. Each step runs only if all is well so far. */
export async function loaderOf(
  app: AppSettings,
  machineCode: MachineCode,
  entry: string,
  otherLinks: Links,
  tasks: Uint8Array = new Uint8Array(),
): Promise<Loader> {
  const links = { ...otherLinks, ...bootLinks(app, machineCode) };
  const [prelude, allocate, start, last, ...unpackers] = await Promise.all([
    ...["hal/native/boot/prelude.ts", "hal/native/boot/allocate.ts", "hal/native/boot/start.ts", entry].map(
      (path) => compileBoardCode(path, links),
    ),
    unpackerScript(false),
    unpackerScript(true),
  ]);
  for (const script of [allocate, start, last]) checkEspruinoCode(script);
  const { stays, runsOnce } = splitScript(last);
  const text = (script: string): Piece[] => piecesOf(Buffer.from(script), false);

  const load = (image: Uint8Array, printable: boolean): string => {
    const parts = [
      text(allocate),
      piecesOf(image, true),
      piecesOf(machineCode.startUp.bytes, true),
      text(start),
      text(runsOnce),
      piecesOf(tasks, true),
    ];
    const calls = pack(parts.flat(), printable).map((digits) => `$U(${literalOf(digits, printable)})`);
    const [allocating, resident, startUp, starting, ending, compiled] = parts.map(({ length }) =>
      calls.splice(0, length),
    );
    // Each piece has to be copied before the next overwrites it.
    const run = (pieces: string[]): string => `eval(" "+${pieces.join("+")})`;
    const put = (pieces: string[]): string => pieces.map((piece) => `$L.put(${piece});`).join("");
    const putTasks = compiled.map((piece, index) => `poke8(a+${index * PIECE_BYTES},${piece})`).join(";");
    return (
      `${unpackers[Number(printable)]}if($L)${run(allocating)};` +
      `if($L){${put(resident)}$L.turn();${put(startUp)}${run(starting)}}` +
      (putTasks && `if($L)$L.unpackTasks=function(a){${putTasks}};`) +
      `if($L)(function(){${stays}${run(ending)}})();delete $L;delete $U;` +
      // The loader's functions refer to each other, and a job should not pay for collecting them.
      "process.memory();"
    );
  };
  return { prelude, load, blocks: VECTOR_BLOCKS + Math.round(stays.length / TEXT_BYTES_PER_BLOCK) };
}

function faultLine(sentence: string): string {
  const record = FAULT + NOT_STARTED + sentence;
  return framed(record, crc32(record) >>> 0).trim();
}

function bootLinks(app: AppSettings, { entries, sizeBytes, startUp }: MachineCode): Links {
  const { boardIds } = app.board.device!;
  const { tx = "B6", rx = "B7" } = firmwaresOf(app.board)[0]?.console ?? {};
  const boot: typeof Boot = {
    boardIds: boardIds.length > 0 && Object.fromEntries(boardIds.map((id) => [id, 1])),
    imageBytes: sizeBytes,
    startUpBytes: startUp.bytes.length,
    baud: app.baud ?? 0,
    txPin: tx,
    rxPin: rx,
  };
  const later = Object.entries(startUp.entries).map(([name, offset]) => [name, sizeBytes + offset]);
  return { boot, entries: { ...entries, ...Object.fromEntries(later) } };
}

function unpackerScript(arePrintable: boolean): Promise<string> {
  const { bytes, sizeBytes, entries } = cached(["unpacker", arePrintable], () =>
    compileToThumb("hal/native/unpack/unpack.ts", { digits: { arePrintable } }),
  );
  const unpacker: typeof Unpacker = {
    base64: Buffer.from(bytes).toString("base64"),
    bytes: sizeBytes,
    forgetAt: entries.forget,
    unpackAt: entries.unpack,
    otherBoard: faultLine("the app was built for another board."),
    noRoom: faultLine("too few free bytes are left for the kernel."),
  };
  return compileBoardCode("hal/native/unpack/script.ts", { unpacker });
}

/**
 * A function that is declared in flash takes no memory for its text, so those stay as they are.
 * `compileBoardCode` puts them first, and `eval` runs the rest among them.
 */
function splitScript(script: string): { stays: string; runsOnce: string } {
  const body = script.slice(script.indexOf("{") + 1, script.lastIndexOf("}"));
  const statements = parse(body, { ecmaVersion: 5 }).body;
  const { start } = statements.find(({ type }) => !type.endsWith("Declaration"))!;
  return { stays: body.slice(0, start), runsOnce: body.slice(start) };
}
