/** Capitals of 3 by 5 pixels, which stand in for the firmware's smallest font so that a picture of the screen can be read. */

const FIRST = " ".charCodeAt(0);
/** From the space to the underscore. Each octal digit is a row. */
const GLYPHS = `
  00000 22202 55000 57575 36236 51245 25253 22000 12221 42224 05250 02720 00024 00700 00002 11244
  75557 26227 71747 71317 55711 74717 74757 71122 75757 75717 02020 02024 12421 07070 42124 61202
  25743 25755 65656 34443 65556 74647 74644 34553 55755 72227 11152 55655 44447 57755 65555 25552
  65644 25563 65655 34216 72222 55557 55552 55775 55255 55222 71247 32223 44211 62226 25000 00007`
  .trim()
  .split(/\s+/);
const UNKNOWN = "77777";

export function isInked(letter: string, x: number, y: number): boolean {
  const glyph = GLYPHS[letter.toUpperCase().charCodeAt(0) - FIRST] ?? UNKNOWN;
  return (Number(glyph[y] ?? 0) & (4 >> x)) !== 0;
}
