/** `dvs ports`: where a board may be. Nothing is opened to find out. */
import { InputError } from "../../formats/input-error";
import { firstLine, serialPortClass } from "./serial";

export interface Candidate {
  path: string;
  description: string;
  /** It has the USB ids of Espruino's STM32 boards. Other boards come through a serial adapter. */
  espruino: boolean;
}

interface SystemPort {
  path: string;
  manufacturer?: string;
  vendorId?: string;
  productId?: string;
}

const ESPRUINO_USB_IDS = "0483:5740";

export async function listPorts(): Promise<Candidate[]> {
  const ports = await serialPortClass()
    .list()
    .catch((error: unknown) => {
      // On Linux the package asks udevadm, which a container may lack.
      throw new Error(`Cannot list the serial ports (${firstLine(error)}). Name one with --port.`);
    });
  return candidatesAmong(ports);
}

/** USB devices only, since a computer's own ports are there whether or not anything is attached. */
export function candidatesAmong(ports: SystemPort[]): Candidate[] {
  return ports
    .filter((port) => port.path && port.vendorId)
    .map(({ path, manufacturer, vendorId, productId }) => {
      const ids = `${vendorId}:${productId}`.toLowerCase();
      return { path, description: `${manufacturer ?? "USB"} ${ids}`, espruino: ids === ESPRUINO_USB_IDS };
    })
    .sort((a, b) => Number(b.espruino) - Number(a.espruino) || a.path.localeCompare(b.path));
}

export const NO_PORT =
  "No board was found on USB. Plug one in, with a cable that carries data, or name its port with --port.";

export function onlyPort(candidates: Candidate[]): string {
  if (candidates.length === 1) return candidates[0].path;
  if (candidates.length === 0) throw new InputError(NO_PORT);
  const paths = candidates.map(({ path }) => path).join(", ");
  throw new InputError(`There are several ports: ${paths}. Choose one with --port.`);
}
