/** `dvs log --port`: listens to a running board. It sends nothing, unless it is asked to replan. */
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { DEFAULT_BAUD } from "../../hal/description";
import { InputError } from "../../formats/input-error";
import { readable } from "../../formats/files/text";
import type { About } from "../../formats/wire/about";
import { Logbook, type LogOptions, type LogResult } from "./logbook";
import { PlanSender } from "./plan-sender";
import { openPort, type Port } from "./port";

const RECONNECT_MS = 500;
/** A board is silent after this long without a record, or after so many of its frames if that is longer. */
const SILENT_SECONDS = 6;
const SILENT_FRAMES = 3;

export interface PortLogOptions extends LogOptions {
  port: string;
  baud?: number;
  replan?: boolean;
  seconds?: number;
  silentSeconds?: number;
  /** Ends the log, as the limits on frames and seconds do. */
  signal?: AbortSignal;
}

export function logPort(options: PortLogOptions): Promise<LogResult> {
  return new PortLog(options).run();
}

class PortLog {
  private readonly logbook: Logbook;
  private readonly ending = new AbortController();
  private failure: unknown;
  private port: Port | undefined;
  private sender: PlanSender | undefined;
  private silenceTimer: NodeJS.Timeout | undefined;
  private isSilent = false;
  private bytesSinceRecord = 0;
  private frameSeconds = 0;

  constructor(private readonly options: PortLogOptions) {
    const onLine: LogOptions["onLine"] = (line) => {
      options.onLine?.(line);
      this.sender?.observe(line);
    };
    const onOutput = (line: string): void => options.onOutput?.(readable(line));
    this.logbook = new Logbook({ ...options, onLine, onOutput }, (about, booted) =>
      this.meetApp(about, booted),
    );
  }

  async run(): Promise<LogResult> {
    const { port: name, seconds, signal } = this.options;
    const end = (): void => this.ending.abort();
    let port: Port | undefined = await this.open();
    const timer = seconds === undefined ? undefined : setTimeout(end, Math.min(1000 * seconds, 2 ** 31 - 1));
    signal?.addEventListener("abort", end);
    if (signal?.aborted) end();
    while (port) {
      await this.follow(port);
      port = await this.reopen();
    }
    clearTimeout(timer);
    signal?.removeEventListener("abort", end);

    if (this.failure) throw this.failure;
    const result = this.logbook.close();
    if (this.logbook.header || signal?.aborted) return result;
    throw new Error(`No app on ${name} said what it is. ${result.remarks.join(" ") || this.silenceCure()}`);
  }

  private open(): Promise<Port> {
    return openPort(this.options.port, this.options.baud ?? DEFAULT_BAUD);
  }

  /** Until the link breaks or the log ends. */
  private async follow(port: Port): Promise<void> {
    const { decoder } = this.logbook;
    this.port = port;
    decoder.scanner.joinMidLine();
    this.expectRecord();
    const stopListening = port.listen((bytes) => {
      try {
        this.receive(bytes);
      } catch (error) {
        this.failure ??= error;
        this.ending.abort();
      }
    });

    const over = AbortSignal.any([port.lost, this.ending.signal]);
    if (!over.aborted) await once(over, "abort");
    stopListening();
    clearTimeout(this.silenceTimer);
    this.sender?.close();
    this.sender = undefined;
    if (this.ending.signal.aborted) decoder.scanner.dropPartialLine();
    decoder.end();
    await port.close();
  }

  private receive(bytes: Buffer): void {
    const { decoder } = this.logbook;
    const recordsBefore = decoder.scanner.soundRecords;
    this.bytesSinceRecord += bytes.length;
    decoder.push(bytes.toString("latin1"));
    if (this.logbook.isFull) return this.ending.abort();
    this.sender?.afterReceiving(bytes, performance.now() / 1000);
    if (decoder.scanner.soundRecords === recordsBefore) return;
    if (this.isSilent) this.notify("The board is heard again.");
    this.isSilent = false;
    this.bytesSinceRecord = 0;
    this.expectRecord();
  }

  private async reopen(): Promise<Port | undefined> {
    const { signal } = this.ending;
    if (!signal.aborted) this.notify(`The link to ${this.options.port} broke. Waiting for it to come back.`);
    while (await sleep(RECONNECT_MS, true, { signal }).catch(() => false)) {
      const port = await this.open().catch(() => undefined);
      if (!port) continue;
      this.notify("Connected again.");
      return port;
    }
    return undefined;
  }

  private meetApp(about: About, booted: boolean): void {
    this.frameSeconds = about.frameSeconds;
    if (!this.options.replan || (!booted && this.sender?.about.build === about.build)) return;
    if (about.policy.replan !== "on") {
      throw new InputError(
        `The app on ${this.options.port} takes no plans. Give it replan: "on", and flash it again.`,
      );
    }
    this.sender = new PlanSender(this.port!, about, (sentence) => this.notify(sentence));
  }

  private expectRecord(): void {
    const seconds = Math.max(this.options.silentSeconds ?? SILENT_SECONDS, SILENT_FRAMES * this.frameSeconds);
    clearTimeout(this.silenceTimer);
    this.silenceTimer = setTimeout(() => {
      this.isSilent = true;
      this.notify(`The board has sent no record for ${Number(seconds.toFixed(1))} s. ${this.silenceCure()}`);
    }, 1000 * seconds);
  }

  private silenceCure(): string {
    return this.bytesSinceRecord > 0 && !this.logbook.header
      ? 'Other bytes come: check --baud, and that "dvs flash" has put an app there.'
      : "Check its power and the cable. A halted app starts again when the board does.";
  }

  private notify(sentence: string): void {
    this.options.onNotice?.(sentence);
  }
}
