/** Serial devices, through the `serialport` package. It is native code, so it loads only when one is needed. */
import { existsSync, statSync } from "node:fs";
import { promisify } from "node:util";
import type { SerialPort } from "serialport";
import { InputError } from "../../formats/input-error";
import type { Transport } from "./port";

const PRESENCE_CHECK_MS = 1000;
const DRAIN_MS = 1000;
const MODEM_MANAGER =
  "If the board was just plugged in, it is often ModemManager, which probes new ports for a while. " +
  "To keep it off, copy misc/45-espruino.rules from Espruino's repository to /etc/udev/rules.d/, " +
  'run "sudo udevadm control --reload-rules", and plug the board in again.';

export function serialPortClass(): typeof SerialPort {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports
    return (require("serialport") as { SerialPort: typeof SerialPort }).SerialPort;
  } catch (cause) {
    throw new Error(
      `Serial ports are out of reach, since the serialport package does not load (${firstLine(cause)}). ` +
        'Run "npm rebuild @serialport/bindings-cpp", or reach the board by tcp://HOST:PORT.',
      { cause },
    );
  }
}

export async function openSerial(path: string, baudRate: number): Promise<Transport> {
  const isInFileSystem = process.platform !== "win32";
  if (path === "" || (isInFileSystem && existsSync(path) && !statSync(path).isCharacterDevice())) {
    throw new InputError(
      `"${path}" is no serial device. "dvs ports" lists them; a capture goes to "dvs log --input".`,
    );
  }
  const stream = new (serialPortClass())({ path, baudRate, autoOpen: false });
  await promisify(stream.open.bind(stream))().catch((error: Error) => {
    throw new InputError(`Cannot open ${path}: ${serialCure(error.message)}`);
  });

  // The package can take a device that has gone for one with nothing to read, and then never says so.
  const presence = setInterval(() => isInFileSystem && !existsSync(path) && void close(), PRESENCE_CHECK_MS);
  async function close(): Promise<void> {
    clearInterval(presence);
    if (stream.isOpen) await new Promise((resolve) => stream.close(resolve));
  }
  async function setBaud(baud: number): Promise<void> {
    // A new rate throws away what has not left yet.
    await new Promise((resolve) => {
      setTimeout(resolve, DRAIN_MS).unref();
      stream.drain(resolve);
    });
    await promisify(stream.update.bind(stream, { baudRate: baud }))().catch((error: Error) => {
      throw new Error(`Cannot set ${path} to ${baud} baud: ${serialCure(error.message)}`);
    });
  }
  return { stream, setBaud, close };
}

/** The package's errors have no code, only the system's words. On Windows, "Access denied" means busy. */
export function serialCure(message: string, platform = process.platform): string {
  if (/Cannot lock port|busy|Access denied/i.test(message)) {
    const cure = 'another program has it open. Close the Web IDE, the terminal or the other "dvs log".';
    return platform === "linux" ? `${cure} ${MODEM_MANAGER}` : cure;
  }
  if (/Permission denied|not permitted/i.test(message)) {
    return 'permission is denied. Join its group ("sudo usermod -aG dialout $USER", or uucp on Arch) and log in again.';
  }
  if (/No such|not found|Not a directory/i.test(message)) {
    return 'there is no such port. Plug the board in, with a cable that carries data; "dvs ports" lists what is there.';
  }
  if (/Inappropriate ioctl/i.test(message)) return 'it is no serial device. "dvs ports" lists them.';
  if (/baud/i.test(message))
    return "it cannot run at that baud rate. Choose a usual one, such as 9600 or 115200.";
  return `${message.replace(/^Error:? /, "")}. Unplug the board, and plug it in again.`;
}

export function firstLine(error: unknown): string {
  return (error instanceof Error ? error.message : String(error)).split("\n")[0];
}
