/**
 * Uploads a file with EspruinoTools' packet protocol, which the board acknowledges piece by piece.
 *
 * Only the package's serial core is loaded, and it is given our open port. Its own entry point would look
 * boards and modules up on the web, set the board's clock, minify, log to the console and fill Node's global
 * object. Its own drivers open no pty, crash on a busy port, and wait for ever on a refused connection.
 */
import { readFileSync } from "node:fs";
import { compileFunction } from "node:vm";
import { NoAnswerError } from "./console";
import type { Port } from "./port";

/** The first firmware that takes packets. */
export const PACKET_FIRMWARE = "2v25";
/** With its header, a packet fits the smallest input buffer that Espruino has, so no flow control is needed. */
const PACKET_BYTES = 240;

/** The part of the `Connection` class in core/serial.js that we use. */
interface Connection {
  chunkSize: number;
  writeLowLevel(data: string): Promise<void>;
  rxDataHandler(data: ArrayBuffer): void;
  openHandler(): void;
  on(event: "ack", listener: () => void): void;
  emit(event: "nak"): void;
  espruinoSendFile(name: string, data: string, options: { chunkSize: number }): Promise<void>;
}

export async function sendFile(
  port: Port,
  name: string,
  bytes: Buffer,
  onProgress: (sentBytes: number) => void,
): Promise<void> {
  const connection = newConnection();
  connection.chunkSize = Infinity;
  connection.writeLowLevel = async (data) => port.write(data);
  const stopListening = port.listen((received) => connection.rxDataHandler(Uint8Array.from(received).buffer));
  // The package's own progress runs ahead of the board, and past the end. The first packet names the file.
  let packets = 0;
  connection.on("ack", () => onProgress(Math.min(bytes.length, PACKET_BYTES * packets++)));
  const giveUp = (): void => connection.emit("nak");
  port.lost.addEventListener("abort", giveUp);
  connection.openHandler();
  try {
    await connection.espruinoSendFile(name, bytes.toString("latin1"), { chunkSize: PACKET_BYTES });
  } catch (reason) {
    port.lost.throwIfAborted();
    throw new NoAnswerError(`The upload to ${port.name} failed (${reason}). Try again.`);
  } finally {
    stopListening();
    port.lost.removeEventListener("abort", giveUp);
  }
}

function newConnection(): Connection {
  const filename = require.resolve("espruino/core/serial.js");
  const tools = { Core: {} as { Serial: { connection: Connection } } };
  const ignore = (): void => {};
  const load = compileFunction(readFileSync(filename, "utf8"), ["Espruino", "console"], { filename });
  load(tools, { log: ignore, warn: ignore, error: ignore });
  return tools.Core.Serial.connection;
}
