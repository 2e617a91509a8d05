/** Picks the records out of what a console sends: they come mixed with prompts, escape codes and output. */
import { bstr as crc32 } from "crc-32";
import stripAnsi from "strip-ansi";
import { WIRE_VERSION } from "../../hal/framing";

const RECORD = /~(\d)([A-Z][ -)+-}]*)\*([0-9a-z]{1,7})/g;
/** The head or the tail of a record. */
const REMAINS = /~\d[A-Z]|[A-Za-z0-9+/=]{12}\*[0-9a-z]{4,7}$/;
/** Any tail of one, however short. */
const TAIL = /\*[0-9a-z]{1,7}$/;
/** XON and XOFF, which Espruino's firmware slips in anywhere while it is receiving. */
// eslint-disable-next-line no-control-regex
const FLOW_CONTROL = /[\x11\x13]/g;
/** What can wait in a USB endpoint while the port is closed, for however long. */
const PACKET_BYTES = 64;
const MAX_LINE_CHARACTERS = 1 << 16;

export class Scanner {
  soundRecords = 0;
  damagedRecords = 0;
  /** Sound records in a format that this release does not know. */
  newerRecords = 0;
  /** The line that is being scanned may have been sent long before the next. */
  mayBeStale = false;
  private staleBytes = 0;
  private partialLine = "";
  private joinedMidLine = false;
  private lastVersion = WIRE_VERSION;

  constructor(
    private readonly onRecord: (record: string, version: number) => void,
    private readonly onOutput: (line: string) => void,
  ) {}

  push(text: string): void {
    const lines = (this.partialLine + text).split("\n");
    this.partialLine = lines.pop()!;
    lines.forEach((line) => this.scan(line));
    if (this.partialLine.length > MAX_LINE_CHARACTERS) this.end();
  }

  end(): void {
    this.scan(this.partialLine);
    this.partialLine = "";
  }

  /** A listener comes and goes at any moment. A record that this cuts in two was not damaged. */
  joinMidLine(): void {
    this.joinedMidLine = true;
  }

  /** The same for a port that has just been opened. On USB, what follows its first packet need not follow on from it. */
  joinPort(): void {
    this.joinedMidLine = true;
    this.staleBytes = PACKET_BYTES;
  }

  dropPartialLine(): void {
    this.partialLine = "";
  }

  private scan(line: string): void {
    const beginsStale = this.staleBytes > 0;
    this.staleBytes -= line.length + 1;
    this.mayBeStale = this.staleBytes >= 0;
    const rest = stripAnsi(line.replace(FLOW_CONTROL, "")).replace(
      RECORD,
      (whole, version: string, record: string, checksum: string) => {
        if (crc32(record) >>> 0 !== parseInt(checksum, 36)) return whole;
        this.accept(Number(version), record);
        return "";
      },
    );
    // The console shows its prompt, and rubs it out with a carriage return or a backspace before it prints.
    const output = withoutLineEnd(rest).replace(/^(>[\r\b]|[\r\b])*(>$)?/, "");
    const wasCut =
      (this.joinedMidLine && TAIL.test(output)) ||
      (beginsStale && (TAIL.test(output) || REMAINS.test(output)));
    this.joinedMidLine = false;
    if (wasCut || output === "") return;
    if (REMAINS.test(output)) this.damagedRecords++;
    else this.onOutput(output);
  }

  /** The checksum does not cover the version, so a strange one is believed only when it comes twice. */
  private accept(version: number, record: string): void {
    const isRepeated = version === this.lastVersion;
    this.lastVersion = version;
    if (version >= 1 && version <= WIRE_VERSION) {
      this.soundRecords++;
      this.onRecord(record, version);
    } else if (isRepeated) this.newerRecords++;
    else this.damagedRecords++;
  }
}

/** A regular expression would take quadratic time on a line full of carriage returns. */
function withoutLineEnd(line: string): string {
  let end = line.length;
  while (line[end - 1] === "\r") end--;
  return line.slice(0, end);
}
