import { boot } from "../board-setup";

declare const process: { env: { BOARD: string } };

export function isOurBoard(): boolean {
  return !boot.boardIds || process.env.BOARD in boot.boardIds;
}
