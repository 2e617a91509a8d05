import { bstr as crc32 } from "crc-32";
import { createContext, runInContext } from "node:vm";
import { aboutText } from "../../formats/wire/about";
import { Cable } from "./cable";
import { aboutOf, record } from "./captures";

const BLANK = "\xff";
const FILE_SEND = 0x6000;
const IWDG_PR = 0x40003004;

/** What the link uses of an Espruino console and its Storage. Whether the firmware agrees, the rig shows. */
export class FakeEspruino {
  readonly cable = new Cable();
  files = {};
  env = { BOARD: "PICO_R1_3", VERSION: "2v29.277" };
  storageBytes = 48_000;
  /** It reads nothing until so many Ctrl-Cs have come. */
  stuck = 0;
  /** Sees each byte on its way in, and gives the byte that arrives, or "". */
  wire = (byte) => byte;
  /** The same for each line that it prints. */
  back = (line) => line;
  /** Called after each write to Storage. */
  onWrite = () => {};
  /** Once started, it outlasts `reset()`. */
  watchdog;
  context;
  private input = "";
  private upload;

  constructor(changes = {}) {
    Object.assign(this, changes);
    this.cable.onData = (bytes) =>
      [...bytes.toString("latin1")].forEach((byte) => this.receive(this.wire(byte)));
    this.boot();
  }

  boot(file = ".bootcde") {
    this.input = "";
    this.context = createContext({
      atob,
      btoa,
      process: { env: this.env },
      E: {
        setFlags() {},
        CRC32: (text) => crc32(text) >>> 0,
        enableWatchdog: (seconds, isAuto) => void (this.watchdog = { seconds, isAuto }),
      },
      peek32: (address) => (address === IWDG_PR && this.watchdog ? 6 : 0),
      print: (...values) => this.cable.send(this.back(`${values.join(" ")}\r\n`)),
      require: () => this.storage,
      reset: () => this.boot(""),
      load: (name) => this.boot(name),
    });
    this.run(`var global = this; ${this.files[file] ?? ""}`);
  }

  private readonly storage = {
    read: (name, start = 0, length = Infinity) => this.files[name]?.substr(start, length),
    erase: (name) => void delete this.files[name],
    compact() {},
    list: () => Object.keys(this.files).filter((name) => name.at(-1) === "\x01" || name.at(-1) >= " "),
    open: (name) => ({
      getLength: () =>
        [1, 2, 3]
          .map((chunk) => this.files[name + String.fromCharCode(chunk)] ?? "")
          .join("")
          .split(BLANK)[0].length,
    }),
    getStats: () => ({
      freeBytes: this.storageBytes - Object.values(this.files).join("").length,
      trashBytes: 0,
    }),
    write: (name, data, start, size) => {
      if (start === 0) this.files[name] = BLANK.repeat(size);
      const old = this.files[name];
      if (this.storage.getStats().freeBytes < 0) throw new Error("Unable to find or create file");
      if (old.substr(start, data.length) !== BLANK.repeat(data.length))
        throw new Error("File already written");
      this.files[name] = old.slice(0, start) + data + old.slice(start + data.length);
      this.onWrite();
    },
  };

  private receive(byte) {
    const inPacket = this.input.startsWith("\x10\x01");
    if (byte === "\x03" && !inPacket) return void (this.stuck = Math.max(0, this.stuck - 1));
    if (this.stuck) return;
    this.input += byte;
    if (inPacket) this.takePacket();
    else if (this.input.endsWith("\x1b[2H")) this.input = "";
    else if (byte === "\n") {
      const line = this.input.replace("\x10", "");
      this.input = "";
      this.run(line);
    }
  }

  private takePacket() {
    const flags = (this.input.charCodeAt(2) << 8) | this.input.charCodeAt(3);
    const data = this.input.slice(4);
    if (this.input.length < 4 || data.length < (flags & 0x1fff)) return;
    this.input = "";
    if ((flags & 0xe000) === FILE_SEND) this.upload = { ...JSON.parse(data), offset: 0 };
    else {
      this.storage.write(this.upload.fn, data, this.upload.offset, this.upload.s);
      this.upload.offset += data.length;
    }
    this.cable.send("\x06");
  }

  private run(code) {
    try {
      runInContext(code, this.context);
    } catch (error) {
      this.cable.send(`Uncaught ${error}\r\n`);
    }
  }
}

/** A build whose code only says who it is, and can be halted. */
export function fakeBuild(id, topLevel = "") {
  const about = aboutOf({ build: id });
  const hello = JSON.stringify(record(`B${aboutText(about)}`).trim());
  const code = `var running=true,$X=function(){running=false};/*${"é-".repeat(500)}*/${topLevel};print(${hello});`;
  return {
    ...about,
    id,
    code,
    stored: Buffer.from(code),
    baud: 9600,
    notices: [],
    placeOf: () => "app.ts:3",
  };
}
