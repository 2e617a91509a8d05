/** The firmware's facts stand apart from `Board`, which is compared, sent over the wire and written to files. */
import type { Board } from "../../description";
import stored from "./espruino.json";
import type { BuiltIn, FactsFile, Firmware } from "./shape";

export type { BuiltIn, Firmware, PinFacts } from "./shape";

const facts = stored as unknown as FactsFile;

/** The release that the facts are from, such as "2v29". */
export const FACTS_VERSION = facts.version;

export const FIRMWARES: readonly Firmware[] = facts.firmwares.map((firmware) => ({
  ...firmware,
  builtIns: facts.builtIns.filter(({ only }) => only?.includes(firmware.id) ?? true),
}));

/** The firmwares that the board may have, in the order of its `boardIds`. None, unless all of them are known. */
export function firmwaresOf({ device }: Pick<Board, "device">): Firmware[] {
  const found = (device?.boardIds ?? []).map((id) => FIRMWARES.find((firmware) => firmware.id === id));
  return found.every((firmware) => firmware !== undefined) ? found : [];
}

/** Pins included. */
export function globalsOf({ builtIns, pins }: Firmware): string[] {
  return [...builtIns.filter(({ owner, kind }) => !owner && kind !== "module"), ...pins].map(
    ({ name }) => name,
  );
}

export function modulesOf({ builtIns }: Firmware): string[] {
  return builtIns.filter(({ kind }) => kind === "module").map(({ name }) => name);
}

/** Static members and those of instances, without the constructor. */
export function membersOf({ builtIns }: Firmware, owner: string): BuiltIn[] {
  return builtIns.filter((each) => each.owner === owner && each.kind !== "constructor");
}
