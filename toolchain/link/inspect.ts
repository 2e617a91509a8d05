/** What a connected board is, and whether a program for a board description may go on it. */
import type { Board } from "../../hal/description";
import { InputError } from "../../formats/input-error";
import type { BoardConsole } from "./console";

export interface Identity {
  /** `process.env.BOARD`. */
  boardId: string;
  firmware: string;
}

export async function identify(board: BoardConsole): Promise<Identity> {
  const [boardId, firmware] = await board.ask<string[]>("[process.env.BOARD,process.env.VERSION]");
  return { boardId, firmware };
}

export function checkIdentity({ boardId, firmware }: Identity, { name, device }: Board): void {
  if (!device)
    throw new InputError(`The board ${name} exists only as a description. Name one that has a driver.`);
  if (device.boardIds.length > 0 && !device.boardIds.includes(boardId)) {
    throw new InputError(
      `The connected board is a ${boardId}, and "${name}" means ${device.boardIds.join(" or ")}. ` +
        "Name the right board, or the right port.",
    );
  }
  if (isOlder(firmware, device.minFirmware)) {
    throw new InputError(
      `The board has firmware ${firmware}, and "${name}" needs ${device.minFirmware} or later. ` +
        "Update it with the Espruino Web IDE.",
    );
  }
}

/** Versions look like 2v29, or 2v29.277 for a build that came after it. */
export function isOlder(version: string, than: string): boolean {
  const [a, b] = [version, than].map((text) => (text.match(/\d+/g) ?? []).map(Number));
  return ([0, 1, 2].map((part) => (a[part] ?? 0) - (b[part] ?? 0)).find(Boolean) ?? 0) < 0;
}
