import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { folderWith } from "../../harness/files";

/** A loopback port with a board behind it. What the board sends while no host is connected is lost. */
export class Cable {
  port;
  /** All that hosts have sent. */
  received = "";
  onData: (bytes: Buffer) => void = () => {};
  onConnect = () => {};
  onClose = () => {};
  private socket;
  private socat;
  private readonly server = createServer((socket) => {
    this.socket?.destroy();
    this.socket = socket.setNoDelay(true).on("error", () => {});
    socket.on("data", (bytes) => {
      this.received += bytes.toString("latin1");
      this.onData(bytes);
    });
    socket.on("close", () => this.socket === socket && this.onClose());
    this.onConnect();
  });

  constructor(private readonly kind = "tcp") {}

  async plugIn() {
    if (!this.server.listening) await once(this.server.listen(0, "127.0.0.1"), "listening");
    const address = `127.0.0.1:${this.server.address().port}`;
    this.port ??= this.kind === "tcp" ? `tcp://${address}` : join(folderWith(), "tty");
    if (this.kind === "tcp") return this;
    this.socat = spawn("socat", [`PTY,link=${this.port},raw,echo=0`, `TCP:${address},nodelay`], {
      stdio: "ignore",
    });
    await once(this.server, "connection");
    while (!existsSync(this.port)) await sleep(10);
    return this;
  }

  send(data) {
    if (this.socket?.writable) this.socket.write(data, "latin1");
  }

  /** Breaks the host's connection. A pty goes away, as a USB port does. */
  async pull() {
    this.socket?.destroy();
    if (this.socat?.kill()) await once(this.socat, "exit");
  }

  async close() {
    await this.pull();
    this.server.close();
  }
}
