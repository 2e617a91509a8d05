/** `dvs serve`: an emulated board behind a TCP port that only this computer can reach. */
import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { InputError } from "../../formats/input-error";
import type { FirmwareImage } from "../../host-sim/stm32f4/firmware-image";
import { RealTimeBoard } from "./real-time-board";

const LOOPBACK = "127.0.0.1";

export interface ServeOptions {
  /** By default, any that is free. */
  portNumber?: number;
  /** The board has crashed, and serves no more. */
  onCrash?(cause: string): void;
}

export interface ServedBoard {
  /** As `--port` takes it. */
  port: string;
  close(): void;
}

/** Several hosts may connect at once, and each hears all. What the board sends while none does is lost, as on a wire. */
export async function serveBoard(
  image: FirmwareImage,
  { portNumber = 0, onCrash }: ServeOptions = {},
): Promise<ServedBoard> {
  const hosts = new Set<Socket>();
  const send = (bytes: Buffer): void => hosts.forEach((host) => host.writableNeedDrain || host.write(bytes));
  const board = new RealTimeBoard(image, send, onCrash);
  const server = createServer({ noDelay: true }, (host) => {
    hosts.add(host);
    host.on("data", (bytes) => board.write(bytes));
    host.on("close", () => hosts.delete(host));
    host.on("error", () => host.destroy());
  });
  await once(server.listen(portNumber, LOOPBACK), "listening").catch(({ code }: NodeJS.ErrnoException) => {
    const cause = code === "EADDRINUSE" ? "another program does" : `the system says ${code}`;
    throw new InputError(`Cannot listen on port ${portNumber}: ${cause}. Name another, or leave out --port.`);
  });
  board.powerOn();
  return {
    port: `tcp://${LOOPBACK}:${(server.address() as AddressInfo).port}`,
    close() {
      board.powerOff();
      server.close();
      for (const host of hosts) host.destroy();
    },
  };
}
