/** Fits the emulator's cost table on the rig and rewrites it: `node -r ts-node/register bench/fit/main.ts`. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { format, resolveConfig } from "prettier";
import { fitPrices, type Observation } from "./least-squares";
import { observe, type Setting } from "./observe";
import { JIT_SNIPPETS, SNIPPETS } from "./probes";

const TABLE_FILE = join(__dirname, "../../host-sim/model/cost-table.ts");
const BATCH = 60;
const WORST_SHOWN = 12;
const SETTINGS: Setting[] = [
  { home: "local", size: 6, padding: 0 },
  { home: "global", size: 20, padding: 20 },
  { home: "closure", size: 48, padding: 8 },
  { home: "local", size: 150, padding: 3 },
  { home: "jit", size: 12, padding: 2 },
];

function relativeError({ work, cycles, scale }: Observation, prices: Record<string, number>): number {
  const predicted = Object.entries(work).reduce((sum, [kind, count]) => sum + (prices[kind] ?? 0) * count, 0);
  return (predicted - cycles) / scale;
}

async function main(): Promise<void> {
  const observations = SETTINGS.flatMap((setting) => {
    const snippets = setting.home === "jit" ? JIT_SNIPPETS : SNIPPETS;
    const starts = Array.from({ length: Math.ceil(snippets.length / BATCH) }, (_, index) => index * BATCH);
    return starts.flatMap((start) => observe(snippets.slice(start, start + BATCH), setting));
  });
  const prices = fitPrices(observations);
  const rounded = Object.entries(prices).map(([kind, cycles]) => [
    kind,
    Number(cycles.toFixed(cycles < 100 ? 1 : 0)),
  ]);
  const text = `/**
 * Cycles for each kind of work on an emulated Pico with Espruino 2v29, written by bench/fit/main.ts.
 * A built-in function has a price for the call, for each item that goes "in" and for each that comes "out".
 */
export const COST_TABLE: Readonly<Record<string, number>> = ${JSON.stringify(Object.fromEntries(rounded.filter(([, cycles]) => cycles)))};`;
  writeFileSync(
    TABLE_FILE,
    await format(text, { ...(await resolveConfig(TABLE_FILE)), filepath: TABLE_FILE }),
  );

  const errors = observations
    .filter(({ snippet }) => !snippet.startsWith("after "))
    .map((observation) => ({ snippet: observation.snippet, error: relativeError(observation, prices) }))
    .sort((a, b) => Math.abs(b.error) - Math.abs(a.error));
  const percent = (share: number): string => `${(share * 100).toFixed(1)}%`;
  console.log(
    `${errors.length} probes, median error ${percent(Math.abs(errors[errors.length >> 1].error))}. The worst:`,
  );
  for (const { snippet, error } of errors.slice(0, WORST_SHOWN))
    console.log(percent(error).padStart(8), snippet);
}

void main();
