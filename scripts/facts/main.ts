/** `make facts ESPRUINO=FOLDER`: rewrites the boards' facts, and the typings, from a checkout of the firmware. */
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { BOARDS } from "../../hal/boards";
import type { FactsFile, Firmware } from "../../hal/boards/facts/shape";
import { readFirmware } from "./firmware";
import { lenientTypingsFor, typingsFor } from "./typings";

const ROOT = join(__dirname, "../..");

export function readFacts(checkout: string): FactsFile {
  const ids = BOARDS.flatMap(({ device }) => device?.boardIds ?? []);
  const firmwares = ids.map((id) => readFirmware(checkout, id));
  const header = readFileSync(join(checkout, "src/jsutils.h"), "utf8");
  return {
    version: /define JS_VERSION "(\d+v\d+)/.exec(header)?.[1] ?? "",
    firmwares: firmwares.map((firmware) => ({ ...firmware, builtIns: undefined })),
    builtIns: merged(firmwares),
  };
}

function merged(firmwares: Firmware[]): FactsFile["builtIns"] {
  const holders = new Map<string, Set<string>>();
  for (const { id, builtIns } of firmwares) {
    for (const text of builtIns.map((builtIn) => JSON.stringify(builtIn)))
      holders.set(text, (holders.get(text) ?? new Set<string>()).add(id));
  }
  return [...holders.keys()].sort().map((text) => {
    const only = [...(holders.get(text) ?? [])];
    return { ...JSON.parse(text), ...(only.length < firmwares.length && { only }) };
  });
}

/** A line for each name and each pin, so that a new release shows as a small change. */
function factsText({ version, firmwares, builtIns }: FactsFile): string {
  const lines = (items: object[]): string => `[\n${items.map((item) => JSON.stringify(item)).join(",\n")}\n]`;
  const described = firmwares.map(
    ({ pins, ...rest }) => `${JSON.stringify(rest).slice(0, -1)},"pins":${lines(pins)}}`,
  );
  return `{"version":"${version}",\n"firmwares":[\n${described.join(",\n")}\n],\n"builtIns":${lines(builtIns)}}\n`;
}

if (require.main === module) {
  const [checkout = ""] = process.argv.slice(2);
  if (!existsSync(join(checkout, "src/jsutils.h"))) {
    console.error("Name a checkout of Espruino's firmware: make facts ESPRUINO=FOLDER");
    process.exit(2);
  }
  const facts = readFacts(checkout);
  writeFileSync(join(ROOT, "hal/boards/facts/espruino.json"), factsText(facts));
  writeFileSync(join(ROOT, "types/firmware.d.ts"), typingsFor(facts));
  writeFileSync(join(ROOT, "types/lenient.d.ts"), lenientTypingsFor(facts));
  console.log(
    `Espruino ${facts.version}: ${facts.builtIns.length} names on ${facts.firmwares.length} firmwares.`,
  );
}
