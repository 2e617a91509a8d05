import stripAnsi from "strip-ansi";
import { readable, tidy, wideEncoding } from "../files/text";
import { TIME_STAMP } from "./capture";

/** Enough to tell UTF-16 by its zero bytes, and less than any record. */
const SNIFFED_BYTES = 12;
const MAX_LINE_CHARACTERS = 1 << 16;

/** What `readCapture` does, for a capture that is still arriving: each line is given as soon as it has ended. */
export class LiveCapture {
  private head: Buffer | undefined = Buffer.alloc(0);
  private wide: InstanceType<typeof TextDecoder> | undefined;
  private partialLine = "";
  /** The terminal stamps lines if it stamped the last record. Otherwise a stamp is the app's own output. */
  private isStamped = false;

  take(bytes: Buffer): string {
    if (this.head) {
      this.head = Buffer.concat([this.head, bytes]);
      return this.head.length < SNIFFED_BYTES ? "" : this.takeHead(this.head);
    }
    const text = this.wide?.decode(bytes, { stream: true }) ?? bytes.toString("latin1");
    const lines = (this.partialLine + text.replaceAll("\0", "")).split(/[\r\n]/);
    this.partialLine = lines.at(-1)!.length > MAX_LINE_CHARACTERS ? "" : lines.pop()!;
    return lines.map((line) => this.cleaned(line)).join("");
  }

  end(): string {
    return (this.head ? this.takeHead(this.head) : "") + this.cleaned(this.partialLine);
  }

  private takeHead(head: Buffer): string {
    const encoding = wideEncoding(head);
    this.wide = encoding && new TextDecoder(encoding);
    this.head = undefined;
    return this.take(head);
  }

  private cleaned(rawLine: string): string {
    const line = stripAnsi(tidy(this.wide ? rawLine : readable(rawLine)));
    if (line === "") return "";
    if (/~\d[A-Z]/.test(line)) this.isStamped = TIME_STAMP.test(line);
    return `${this.isStamped ? line.replace(TIME_STAMP, "") : line}\n`;
  }
}
