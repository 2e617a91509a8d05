/* What each mend of the language costs on the emulated Pico, against Espruino's own answer. */
import { build } from "../harness/bare-build";
import { hasBoard, runOnBoard } from "../harness/board";
import { rounded } from "../harness/measures";

const CALLS = 5;

/** An expression of `x`, and x. Espruino's own cannot run those marked `alone`. */
const CASES: [string, string, alone?: true][] = [
  ["Math.sqrt(x)", "7.5"],
  ["Math.sin(x)", "2.5"],
  ["Math.cos(x)", "2.5"],
  ["Math.tan(x)", "2.5"],
  ["Math.atan(x)", "0.75"],
  ["Math.atan2(x,2)", "1.5"],
  ["Math.asin(x)", "0.75"],
  ["Math.acos(x)", "0.75"],
  ["Math.pow(2,x)", "12"],
  ["Math.pow(x,0.19)", "0.75"],
  ["Number(x)", '"21.5"'],
  ["parseFloat(x)", '"21.5"'],
  ["parseInt(x)", '"215"'],
  ["x.toFixed(2)", "21.5"],
  ["x.slice(8)", "new Uint8Array(64)"],
  ["JSON.parse(x)", "'[1.5,2.5,3,4]'"],
  ["JSON.stringify(x,null,1)", "[1.5,2.5,3,4]"],
  ["/^(\\w+)=(\\d+)$/.exec(x)", '"level=215"'],
  ["/^(\\w+)=(-?\\d+)$/.exec(x)", '"level=215"', true],
];

const timed = (code: string, x: string): string =>
  `var x=[${x}][0],i=${CALLS},start=peek32(0xE0001004);while(i--)global.answer=${code};print("cycles",(peek32(0xE0001004)-start)/${CALLS})`;

function cyclesOf(programs: string[]): number[] {
  const runs = programs.map((code) => `(function(){${code}})();$T[0](0);`).join("\n");
  const { output } = runOnBoard(`var $F,$K,$T;poke32(0xE000EDFC,1<<24);poke32(0xE0001000,1);\n${runs}`, 10);
  const [empty, ...cycles] = [...output.matchAll(/cycles ([\d.]+)/g)].map((match) => Number(match[1]));
  return cycles.map((each) => each - empty);
}

export async function measure(): Promise<string[]> {
  if (!hasBoard) return ["language: skipped, since ESPRUINO_FIRMWARE is not set"];
  const compiled: string[] = [];
  for (const [code, x] of [["x", "0"], ...CASES])
    compiled.push((await build(timed(code, x), "task", ["kill"])).codes![0]);
  const bytesOf = async (code: string): Promise<number> =>
    (await build(`var x=global.given;global.answer=${code};new Uint8Array(1)`, "task", ["kill"])).codes![0]
      .length;
  const bytes: number[] = [];
  for (const [code] of CASES) bytes.push((await bytesOf(code)) - (await bytesOf("x")));
  const plain = [["x", "0"], ...CASES].map(
    ([code, x, alone]) => `$T=[function(){${timed(alone ? "x" : code, x)}}]`,
  );
  const [before, after] = [plain, compiled].map(cyclesOf);
  const row = (name: string, ...cells: string[]): string =>
    name.padEnd(30) + cells.map((cell) => cell.padStart(11)).join("");
  return [
    `Cycles for one call on the emulated Pico (mean of ${CALLS}), and the bytes that it adds to an app`,
    row("", "Espruino's", "built", "bytes"),
    ...CASES.map(([code, , alone], index) =>
      row(code, alone ? "" : rounded(before[index]), rounded(after[index]), String(bytes[index])),
    ),
  ];
}
