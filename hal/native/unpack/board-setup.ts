/** What the unpacker is linked with. The build binds these names to constants. */
import type { int } from "../../int";

/** How the pieces are written: in printable characters, or else in any bytes. */
export declare const digits: { arePrintable: boolean };

/** The machine code of `unpack.ts`, for the script that loads it. */
export declare const unpacker: {
  base64: string;
  /** With all its data. */
  bytes: int;
  forgetAt: int;
  unpackAt: int;
  /** The records of two faults, ready to print. */
  otherBoard: string;
  noRoom: string;
};
