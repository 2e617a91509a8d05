/* Espruino adds up a literal's fraction digit by digit, so its 0.3 is not the standard's. */
import * as t from "@babel/types";

/** A literal of digits alone is read exactly up to here. */
const WHOLE_BITS = 62;

/** The quickest text that Espruino reads as exactly `value`, which is not negative. */
export function spellNumber(value: number): t.Expression {
  if (value === Infinity) return t.identifier("Infinity");
  const literal = (raw: string): t.Expression => ({
    ...t.numericLiteral(Number(raw)),
    extra: { raw, rawValue: Number(raw) },
  });
  // Espruino would read 1e3 as a float, and floats are slow.
  if (Number.isInteger(value) && value <= 2 ** WHOLE_BITS) return literal(BigInt(value).toString());

  const [mantissa, exponent] = value.toExponential().split("e");
  const digits = mantissa.replace(".", "");
  const power = Number(exponent) - digits.length + 1;
  const text = [String(value), `${digits}e${power}`].find(
    (each) => /[.e]/.test(each) && readAsEspruino(each) === value,
  );
  if (text) return literal(text);
  const scale = `1e${Math.abs(power)}`;
  if (power < 0 && Number(digits) / readAsEspruino(scale) === value)
    return t.binaryExpression("/", spellNumber(Number(digits)), literal(scale));

  // A whole number times a power of two is exact at every step.
  const [operator, factor] = value > 2 ** WHOLE_BITS ? (["*", 0.5] as const) : (["/", 2] as const);
  let [whole, bits] = [value, 0];
  for (; !Number.isInteger(whole) || whole > 2 ** WHOLE_BITS; bits++) whole *= factor;
  let spelled = spellNumber(whole);
  for (; bits > 0; bits -= WHOLE_BITS)
    spelled = t.binaryExpression(operator, spelled, spellNumber(2 ** Math.min(bits, WHOLE_BITS)));
  return spelled;
}

/** The same steps, and so the same roundings, as the firmware's. */
export function readAsEspruino(text: string): number {
  const [, whole, fraction = "", exponent = "0"] = /^(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/.exec(text) ?? [];
  let value = [...whole].reduce((sum, digit) => sum * 10 + Number(digit), 0);
  let weight = 0.1;
  for (const digit of fraction) {
    value += weight * Number(digit);
    weight /= 10;
  }
  for (let left = Number(exponent); left !== 0; left -= Math.sign(left))
    value = left > 0 ? value * 10 : value / 10;
  return value;
}
