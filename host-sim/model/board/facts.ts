import { type Firmware as Facts, FIRMWARES, firmwaresOf } from "../../../hal/boards/facts";
import type { Board } from "../../../hal/description";

export type { Facts };

/**
 * What the model takes the board's firmware for. Where that may be one of several, it has the names and the room
 * of them all, so that no app fails here for a lack that its own board does not have.
 */
export function factsOf(board: Board): Facts {
  const known = firmwaresOf(board);
  const candidates = known.length > 0 ? known : FIRMWARES;
  const [first] = candidates;
  const pins = new Map(candidates.flatMap((each) => each.pins).map((pin) => [pin.name, pin]));
  return {
    ...first,
    id: board.device?.boardIds[0] ?? "EMULATED",
    family: known.length > 0 ? first.family : "",
    pins: [...pins.values()],
    pinAliases: Object.assign({}, ...candidates.map((each) => each.pinAliases).reverse()),
    builtIns: [...new Set(candidates.flatMap((each) => each.builtIns))],
    variableBlocks: Math.max(...candidates.map((each) => each.variableBlocks)),
    storageBytes: Math.max(...candidates.map((each) => each.storageBytes)),
  };
}

export function serialPortsOf({ builtIns }: Facts): string[] {
  const ports = builtIns.filter(({ owner, kind, type }) => !owner && kind === "value" && type === "Serial");
  return [...new Set(ports.map(({ name }) => name))];
}

/** The pin's own name, or undefined if there is no such pin. */
export function pinNamed({ pins, pinAliases }: Facts, name: string): string | undefined {
  return Object.hasOwn(pinAliases, name) ? pinAliases[name] : pins.find((pin) => pin.name === name)?.name;
}
