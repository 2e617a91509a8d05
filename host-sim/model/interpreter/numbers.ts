/** Numbers as the board holds, reads and prints them. */

/** What is left of a fraction below this is not printed. */
const NEGLIGIBLE = 1e-7;
const MOST_DECIMALS = 11;
const RADIX_OF_PREFIX: Record<string, number> = { x: 16, o: 8, b: 2 };

export function isInteger(value: unknown): value is number {
  return typeof value === "number" && (value | 0) === value;
}

/** Such a number is kept inside its variable's name, and takes no block of its own. */
export function isSmallInteger(value: unknown): boolean {
  return isInteger(value) && value < 4096 && value > -4096;
}

/** C's conversion, by way of 64 bits. */
export function truncated(value: number): number {
  return Math.abs(value) < 2 ** 63 ? value | 0 : value > 0 && value < Infinity ? -1 : 0;
}

/** Without `decimals`, as many as it takes, up to eleven. */
export function numberText(value: number, radix = 10, decimals?: number): string {
  if (!Number.isFinite(value) || (isInteger(value) && !decimals)) return value.toString(radix);
  if (value < 0) return `-${numberText(-value, radix, decimals)}`;
  if (radix !== 10 || decimals !== undefined || (value >= 1e-6 && value < 1e21)) {
    return digitsOf(value, radix, decimals);
  }
  let exponent = 0;
  for (; value > 1e5; exponent += 5) value /= 1e5;
  for (; value > 10; exponent++) value /= 10;
  for (; value < 1e-5; exponent -= 5) value *= 1e5;
  for (; value < 1; exponent--) value *= 10;
  return `${digitsOf(value, radix)}e${exponent > 0 ? "+" : ""}${exponent}`;
}

function digitsOf(value: number, radix: number, decimals?: number): string {
  let rest = value < 2 ** 31 - 1 ? Math.max(value, Math.floor(value + NEGLIGIBLE)) : value;
  let [whole, fraction, unit] = ["", "", 1];
  while (unit * radix <= rest) unit *= radix;
  for (; unit >= 1; unit /= radix) {
    const digit = Math.trunc(rest / unit);
    rest -= digit * unit;
    whole += digit.toString(36);
  }
  rest *= radix;
  for (let left = decimals ?? MOST_DECIMALS; left > 0 && (decimals || rest > NEGLIGIBLE); left--) {
    // Only the last of a fixed number of digits is rounded, and it never carries.
    const digit = Math.trunc(rest + (decimals && left === 1 ? 0.5 : 1e-8));
    rest = (rest - digit) * radix;
    fraction += Math.min(digit, radix - 1).toString(radix);
  }
  return whole + (fraction && `.${fraction}`);
}

export interface Reading {
  /** NaN if the text does not start with a number. */
  value: number;
  rest: string;
}

/** The sign, and the digits before any point. With no `radix`, a leading 0 chooses it. */
function wholePart(text: string, radix = 0): { sign: number; radix: number; digits: number[]; rest: string } {
  const [lead, minus] = /^[ \t-\r]*(?:(-)|\+)?/.exec(text)!;
  let rest = text.slice(lead.length);
  const digits: number[] = [];
  if (!radix && rest[0] === "0") {
    const named = RADIX_OF_PREFIX[rest[1]?.toLowerCase()];
    radix = named ?? (/^[0-7]*[.89]/.test(rest) ? 10 : 8);
    rest = rest.slice(named ? 2 : 1);
    digits.push(0);
  }
  radix ||= 10;
  for (; parseInt(rest[0] ?? "", 36) < radix; rest = rest.slice(1)) digits.push(parseInt(rest[0], 36));
  return { sign: minus ? -1 : 1, radix, digits, rest };
}

/** It wraps at 64 bits. */
export function readInteger(text: string, forcedRadix?: number): Reading {
  const { sign, radix, digits, rest } = wholePart(text, forcedRadix);
  const whole = digits.reduce((sum, digit) => sum * BigInt(radix) + BigInt(digit), 0n);
  return { value: digits.length > 0 ? Number(BigInt.asIntN(64, whole * BigInt(sign))) : NaN, rest };
}

/** Digit by digit, so the last bits are often not the nearest: 0.3 is not 3 / 10. */
export function readFloat(text: string): Reading {
  const { sign, radix, digits, rest } = wholePart(text);
  let value = digits.reduce((sum, digit) => sum * radix + digit, 0);
  const [tail, decimals = "", power = ""] = /^(?:\.(\d*))?(?:e([-+]?\d*))?/i.exec(radix === 10 ? rest : "")!;
  let unit = 0.1;
  for (const digit of decimals) {
    value += unit * Number(digit);
    unit /= 10;
  }
  // A double has come to rest long before this.
  const exponent = Math.max(-999, Math.min(Number(power) || 0, 999));
  for (let left = exponent; left > 0; left--) value *= 10;
  for (let left = exponent; left < 0; left++) value /= 10;
  const isNumber = digits.length > 0 || (tail !== "" && tail !== ".");
  return { value: isNumber ? sign * value : NaN, rest: rest.slice(tail.length) };
}

export function isFloatLiteral(text: string): boolean {
  return /^[\d.]*[.e]/i.test(text);
}

/** A number as a program writes it. */
export function readLiteral(text: string): number {
  return (isFloatLiteral(text) ? readFloat(text) : readInteger(text)).value;
}

/** Does the text hold digits and nothing else, by the board's rules? */
export function isWholeNumberText(text: string, allowsPoint = false): boolean {
  const digits = allowsPoint ? text.replace(".", "") : text;
  const lead = /^[ \t-\r]*[-+]?/.exec(text)![0].length;
  const isOctal = /^0[^.89]/.test(text.slice(lead));
  const pattern = isOctal ? /^0(x[\da-f]+|b[01]+|o?[0-7]+)$/i : /^(?!0$)\d+$/;
  return pattern.test(digits.slice(lead));
}
