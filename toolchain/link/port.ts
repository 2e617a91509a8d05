/** An open line to a board: a serial device, a pty or a TCP connection. */
import { once } from "node:events";
import { createConnection } from "node:net";
import type { Duplex } from "node:stream";
import { InputError } from "../../formats/input-error";
import { openSerial } from "./serial";

const CONNECT_MS = 10_000;
const KEEP_ALIVE_MS = 5000;

export interface Transport {
  stream: Duplex;
  /** Absent where the rate is not ours to set. */
  setBaud?(baud: number): Promise<void>;
  close(): Promise<void>;
}

export class LinkLostError extends Error {}

export class Port {
  /** Aborts, with a `LinkLostError`, when either end closes the link. */
  readonly lost: AbortSignal;

  constructor(
    readonly name: string,
    public baud: number,
    private readonly transport: Transport,
  ) {
    const controller = new AbortController();
    this.lost = controller.signal;
    for (const event of ["end", "close", "error"]) {
      transport.stream.on(event, () =>
        controller.abort(
          new LinkLostError(
            `The link to ${name} broke: the board may have restarted, or been unplugged. Try again.`,
          ),
        ),
      );
    }
  }

  /** Returns a function that ends the listening. */
  listen(listener: (bytes: Buffer) => void): () => void {
    this.transport.stream.on("data", listener);
    return () => this.transport.stream.off("data", listener);
  }

  /** Each character is one byte. A failure shows in `lost`. */
  write(text: string): void {
    if (!this.lost.aborted) this.transport.stream.write(Buffer.from(text, "latin1"));
  }

  async setBaud(baud: number): Promise<void> {
    this.lost.throwIfAborted();
    if (baud !== this.baud) await this.transport.setBaud?.(baud);
    this.baud = baud;
  }

  /** How long so many bytes take on a wire: a start bit, eight data bits and a stop bit each. */
  wireSeconds(byteCount: number): number {
    return (10 * byteCount) / this.baud;
  }

  /** Waits until `isDone`, which is asked after all that arrives. Returns false if the time runs out first. */
  until(isDone: () => boolean, seconds: number): Promise<boolean> {
    return new Promise((resolve, reject) => {
      const finish = (): void => {
        clearTimeout(timer);
        stopListening();
        this.lost.removeEventListener("abort", finish);
        if (this.lost.aborted && !isDone()) reject(this.lost.reason);
        else resolve(isDone());
      };
      const timer = setTimeout(finish, 1000 * seconds);
      const stopListening = this.listen(() => isDone() && finish());
      this.lost.addEventListener("abort", finish);
      if (this.lost.aborted || isDone()) finish();
    });
  }

  close(): Promise<void> {
    return this.transport.close();
  }
}

/** `name` is a device's path, or tcp://HOST:PORT. */
export async function openPort(name: string, baud: number): Promise<Port> {
  return new Port(name, baud, name.includes("://") ? await openSocket(name) : await openSerial(name, baud));
}

async function openSocket(address: string): Promise<Transport> {
  const [, host, number] = /^tcp:\/\/([\w.-]+|\[[\da-f:.]+\]):(\d+)\/?$/i.exec(address) ?? [];
  const port = Number(number);
  if (!(port > 0 && port < 65536)) {
    throw new InputError(
      `${address} is no port. Give a device, such as /dev/ttyACM0 or COM3, or tcp://HOST:PORT.`,
    );
  }
  const socket = createConnection({ host: host.replace(/[[\]]/g, ""), port });
  try {
    await once(socket, "connect", { signal: AbortSignal.timeout(CONNECT_MS) });
  } catch (error) {
    socket.destroy();
    throw new InputError(`Cannot connect to ${address}: ${socketCure(error as NodeJS.ErrnoException)}`);
  }
  socket.setNoDelay(true).setKeepAlive(true, KEEP_ALIVE_MS);
  return { stream: socket, close: async () => void socket.destroy() };
}

function socketCure({ code }: NodeJS.ErrnoException): string {
  if (code === "ECONNREFUSED") {
    return "nothing listens there. Check the number, and that the board or its bridge is on and has no other client.";
  }
  if (code === "ENOTFOUND" || code === "EAI_AGAIN") return "no host has that name. Check it.";
  return "the host does not answer. Check the address and the network.";
}
