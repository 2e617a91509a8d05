/** Whether an app runs on a real firmware, and on which. */
import { InputError } from "../../formats/input-error";
import type { Board } from "../../hal/description";
import { type FirmwareImage, readFirmwareImage, WHICH_FILE } from "../../host-sim/stm32f4/firmware-image";
import { isOlder } from "../link/inspect";

export interface FirmwareChoice {
  file: string;
  /** Named by ESPRUINO_FIRMWARE for all apps, and not by a flag for this one. */
  isStanding: boolean;
}

const WITHOUT_IT = "It is named by ESPRUINO_FIRMWARE; without that, the model of Espruino is used.";

/** Undefined for the model. A standing choice gives way to the model where the app is for another board. */
export function firmwareFor(
  board: Board,
  choice: FirmwareChoice | undefined,
  onNotice?: (sentence: string) => void,
): FirmwareImage | undefined {
  if (!choice) return undefined;
  try {
    const image = readFirmwareImage(choice.file);
    const { device, name } = board;
    if (!device || (device.boardIds.length > 0 && !device.boardIds.includes(image.boardId))) {
      const misfit = `The firmware image ${choice.file} is for ${image.boardId}, and the app is for the board "${name}"`;
      if (choice.isStanding) return void onNotice?.(`${misfit}, so it runs on the model.`);
      throw new InputError(
        `${misfit}. Only a Pico's or a WiFi's firmware can run here: give the app's own, or leave out --firmware.`,
      );
    }
    if (image.version && isOlder(image.version, device.minFirmware))
      throw new InputError(
        `The firmware image ${choice.file} is ${image.version}, and "${name}" needs ${device.minFirmware} or later. ${WHICH_FILE}`,
      );
    return image;
  } catch (error) {
    throw error instanceof InputError && choice.isStanding
      ? new InputError(`${error.message}\n${WITHOUT_IT}`)
      : error;
  }
}
