import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { readProgram } from "../../compiler/subset";
import { compileRoutines } from "../../compiler/thumb";
import { reachFrom } from "../../compiler/thumb/flow";
import { Core } from "../../host-sim/cortex-m/core";

export const folder = mkdtempSync(join(tmpdir(), "dvs-thumb-"));
process.on("exit", () => rmSync(folder, { recursive: true }));

const from = (path) => `from "${relative(folder, join(__dirname, "../../hal", path))}";`;
const INTRINSICS =
  `import { addressOf, callC, load8, load16, load32, store8, store16, store32 } ${from("machine")}` +
  `import { barrier, interruptedAt, maskInterrupts, restoreInterrupts } ${from("ports/cortex-m/intrinsics")}`;

/** `source` is main.ts, with the intrinsics in scope. `files` lie beside it, and links may name them. `edit` sees the IR. */
export function compile(source, { files = {}, links = {}, startUp = [], edit = undefined } = {}) {
  const all = { ...files, "main.ts": `${source}\n${INTRINSICS}` };
  for (const [name, text] of Object.entries(all)) writeFileSync(join(folder, name), text);
  const linked = Object.entries(links).map(([name, to]) => [
    name,
    typeof to === "string" ? join(folder, to) : to,
  ]);
  const program = readProgram(folder, "main.ts", Object.fromEntries(linked), startUp);
  if (edit) reachFrom([...program.entries.values()]).routines.forEach(edit);
  return compileRoutines(program);
}

const KEPT_REGISTERS = [4, 5, 6, 7, 8, 9, 10, 11];

/** Puts the code on a core. Each call checks that the entry keeps the registers that the AAPCS says it must. */
export function load(code, { address = 0x20000104, core = new Core({}) } = {}) {
  const image = new Uint8Array(code.sizeBytes);
  image.set(code.bytes);
  core.place(address, image);
  const startUpAddress = address + code.sizeBytes + 0x40;
  const linkWord = startUpAddress + code.startUp.bytes.length - 4;
  core.place(startUpAddress, code.startUp.bytes);
  core.write(linkWord, core.read(linkWord) + address);
  const entryOf = (name) =>
    (name in code.entries ? address + code.entries[name] : startUpAddress + code.startUp.entries[name]) | 1;
  const freeStartUp = () => core.place(startUpAddress, new Uint8Array(code.startUp.bytes.length).fill(0xde));
  const call = (name, ...values) => {
    const before = KEPT_REGISTERS.map((each) => core.r[each]);
    for (const each of KEPT_REGISTERS) core.r[each] = 0x5a5a0000 + each;
    const result = core.call(entryOf(name), values);
    const spoilt = KEPT_REGISTERS.find((each) => core.r[each] !== 0x5a5a0000 + each);
    if (spoilt) throw new Error(`${name} did not keep r${spoilt}`);
    KEPT_REGISTERS.forEach((each, index) => (core.r[each] = before[index]));
    return result;
  };
  return { core, call, address, entryOf, freeStartUp, addressOf: (name) => address + code.variables[name] };
}

export const bitsOf = (float) => new Int32Array(Float32Array.of(float).buffer)[0];
export const floatOf = (bits) => new Float32Array(Int32Array.of(bits).buffer)[0];
