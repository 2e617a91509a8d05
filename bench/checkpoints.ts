/* What checkpoints cost on the emulated Pico, and how long a job runs on after its flag has gone up. */
import { minify } from "terser";
import { hasBoard, runOnBoard } from "../harness/board";
import { appWith, FIRST_LINE, read } from "../harness/apps";
import { compileTasks } from "../compiler/tasks";

const TURNS = 200;

/** Each is the body of a function of `n`, in JavaScript that Espruino also runs as it stands. */
const CASES: Record<string, string> = {
  "s+=i": "var s=0;for(var i=0;i<n;i++)s+=i;return s",
  "while, s+=i++": "var s=0,i=0;while(i<n)s+=i++;return s",
  "while(n--)": "var s=0;while(n--)s^=n;return s",
  "do-while": "var s=0;do s+=n;while(--n);return s",
  "empty body": "for(var i=0;i<n;i++);",
  "sum of squares": "var s=0;for(var i=0;i<n;i++)s+=B[i]*B[i];return s",
  "if in the body": "var s=0;for(var i=0;i<n;i++)if(i&1)s++;return s",
  "search, with return": "for(var i=0;i<n;i++)if(B[i])return i",
  "with continue": "var s=0;for(var i=0;i<n;i++){if(i&1)continue;s+=i}return s",
  "calls a helper": "var s=0;for(var i=0;i<n;i++)s=add(s,i);return s",
  "nested, 20 inside": "var s=0,m=n/10;for(var i=0;i<10;i++)for(var j=0;j<m;j++)s+=j;return s",
  "nested, 4 inside": "var s=0;for(var i=0;i<n;i+=4)for(var j=0;j<4;j++)s+=j;return s",
  "for-of": "var s=0;for(var v of B)s+=v;return s",
  forEach: "var s=0;B.forEach(function(v){s+=v});return s",
  "recursion, fib(10)": "return fib(n/20)",
};
const SHARED = `var B=new Uint8Array(${TURNS});function add(a,b){return a+b}function fib(n){return n<2?n:fib(n-1)+fib(n-2)}`;
const FUNCTIONS = Object.values(CASES).map((body) => `function(n){${body}}`);

/** Prints each task's cycles. The first line starts the cycle counter. */
const TIMING = `poke32(0xE000EDFC,peek32(0xE000EDFC)|1<<24);poke32(0xE0001000,1);
$T.forEach(function(run){var start=peek32(0xE0001004);run(${TURNS});print("cycles",peek32(0xE0001004)-start)})`;

/** Raises the flag at 20 moments of the first case, and prints the cycles from then until the job has ended. */
const STOPPING = `poke32(0xE000EDFC,peek32(0xE000EDFC)|1<<24);poke32(0xE0001000,1);
var $trial=0,$raised,$cycles=peek32.bind(null,0xE0001004);(function $next(){$F=false;
require("timer").add({type:"EXEC",time:3+$trial*0.043,fn:function(){$F=true;$raised=$cycles()}});
try{$T[0](1e6)}catch(e){}print("cycles",$cycles()-$raised);if(++$trial<20)setTimeout($next,50)})()`;

function cyclesOf(code: string, driver: string): number[] {
  const { output } = runOnBoard(`${FIRST_LINE}\n${code};\n${driver}`, 10);
  return [...output.matchAll(/cycles (\d+)/g)].map((match) => Number(match[1]));
}

async function compiled(functions: string[], overrun: "kill" | "suspend"): Promise<string> {
  const tasks = functions.join(' }, { name: "next", run: ');
  return (await compileTasks(await read(appWith(`// @ts-nocheck\n${SHARED}`, tasks)), overrun)).code;
}

export async function measure(): Promise<string[]> {
  if (!hasBoard) return ["checkpoints: skipped, since ESPRUINO_FIRMWARE is not set"];
  const plain = await minify(`${SHARED};$T=[${FUNCTIONS.join()}]`, { compress: false, toplevel: true });
  const base = cyclesOf(plain.code ?? "", TIMING);
  const columns: string[][] = [];
  const latencies: string[] = [];
  for (const overrun of ["kill", "suspend"] as const) {
    // Recursion is compiled apart, since it adds a wrapper to every task of its app.
    const [loops, recursion] = [
      await compiled(FUNCTIONS.slice(0, -1), overrun),
      await compiled(FUNCTIONS.slice(-1), overrun),
    ];
    const cycles = [...cyclesOf(loops, TIMING), ...cyclesOf(recursion, TIMING)];
    columns.push(cycles.map((each, index) => `${((each / base[index] - 1) * 100).toFixed(1)}%`.padStart(9)));
    latencies.push(`${overrun} ${(Math.max(...cyclesOf(loops, STOPPING)) / 84_000).toFixed(2)} ms`);
  }
  return [
    `Checkpoints on the emulated Pico, against the same code with none (${TURNS} turns)`,
    `${"".padEnd(22)}${"cycles".padStart(9)}${"kill".padStart(9)}${"suspend".padStart(9)}`,
    ...Object.keys(CASES).map(
      (name, index) =>
        name.padEnd(22) + String(base[index]).padStart(9) + columns[0][index] + columns[1][index],
    ),
    `From the flag to the end of the job, worst of 20 in s+=i at 84 MHz: ${latencies.join(", ")}`,
  ];
}
