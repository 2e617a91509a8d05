/** `dvs log --port`: listens to a running board. It sends nothing, unless it is asked to replan. */
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { DEFAULT_BAUD } from "../../hal/description";
import { InputError } from "../../formats/input-error";
import { readable } from "../../formats/files/text";
import type { About } from "../../formats/wire/about";
import { type LiveLogOptions, Logbook, type LogOptions, type LogResult, timerMs } from "./logbook";
import { PlanSender } from "./plan-sender";
import { openPort, type Port } from "./port";

const RECONNECT_MS = 500;
/** A board is silent after this long without a record, or after so many of its frames if that is longer. */
const SILENT_SECONDS = 6;
const SILENT_FRAMES = 3;
const KEPT_CHARACTERS = 64;
const RECORD_END = /\*[0-9a-z]{1,7}\r?\n/;

export interface PortLogOptions extends LiveLogOptions {
  port: string;
  baud?: number;
  replan?: boolean;
  silentSeconds?: number;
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
  private lastHeard = "";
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
    const timer = seconds === undefined ? undefined : setTimeout(end, timerMs(seconds));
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
    throw new Error(`No app on ${name} said what it is. ${result.remarks.join(" ") || this.silenceText()}`);
  }

  private open(): Promise<Port> {
    return openPort(this.options.port, this.options.baud ?? DEFAULT_BAUD);
  }

  /** Until the link breaks or the log ends. */
  private async follow(port: Port): Promise<void> {
    const { decoder } = this.logbook;
    this.port = port;
    decoder.scanner.joinPort();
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
    const text = bytes.toString("latin1");
    this.lastHeard = (this.lastHeard + text).slice(-KEPT_CHARACTERS);
    decoder.push(text);
    if (this.logbook.isFull) return this.ending.abort();
    this.sender?.afterReceiving(bytes, performance.now() / 1000);
    if (decoder.scanner.soundRecords === recordsBefore) return;
    if (this.isSilent) this.notify("The board is heard again.");
    this.isSilent = false;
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
    if (this.logbook.isHalted) return;
    this.silenceTimer = setTimeout(() => {
      this.isSilent = true;
      this.notify(`The board has sent no record for ${Number(seconds.toFixed(1))} s. ${this.silenceText()}`);
    }, timerMs(seconds));
  }

  /** Only what can be known from this end. */
  private silenceText(): string {
    if (this.logbook.isHalted) return "Its scheduler was halted.";
    const sinceRecord = this.lastHeard.split(RECORD_END).at(-1)!;
    if (sinceRecord.endsWith("debug>"))
      return 'It is in its debugger, after a Ctrl-C. Type "continue" in a terminal, or use "dvs stop".';
    if (!this.logbook.header) {
      return sinceRecord
        ? 'Other bytes come: check --baud, and that "dvs flash" has put an app there. One with telemetry: "off" sends only what it prints.'
        : `Nothing has come at all. An app with long frames speaks only once a frame, and one with telemetry: "off" never; else check the port and the board's power.`;
    }
    return sinceRecord
      ? "Other bytes have come, so the link works. The scheduler has ended, or other code keeps the board busy."
      : "The board may be busy, have no task due, or be without power or link: silence does not show which.";
  }

  private notify(sentence: string): void {
    this.options.onNotice?.(sentence);
  }
}
