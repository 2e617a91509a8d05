/** Constants and the coefficients of polynomials, worked out at build time in fixed point. */

/** Enough for 2/π to reduce the largest double. */
export const FRACTION_BITS = 1280n;
export const ONE = 1n << FRACTION_BITS;
const TAYLOR_TERMS = 40;

export const times = (a: bigint, b: bigint): bigint => (a * b) >> FRACTION_BITS;
export const over = (a: bigint, b: bigint): bigint => (a << FRACTION_BITS) / b;
export const toNumber = (fixed: bigint): number => Number(fixed >> (FRACTION_BITS - 128n)) / 2 ** 128;

/** The sum of sign^k / ((2k + 1) n^(2k + 1)): the arctangent of 1/n, or with a positive sign the hyperbolic one. */
function arctangent(n: bigint, sign: bigint): bigint {
  let sum = 0n;
  for (let [power, odd] = [ONE / n, 1n]; power; [power, odd] = [(sign * power) / (n * n), odd + 2n])
    sum += power / odd;
  return sum;
}

/** By Machin's formula. */
export const PI = 16n * arctangent(5n, -1n) - 4n * arctangent(239n, -1n);
export const LN2 = 2n * arctangent(3n, 1n);

/** x^n / n! */
export function taylorTerm(x: bigint, n: number): bigint {
  return n ? times(taylorTerm(x, n - 1), x) / BigInt(n) : ONE;
}

/** A power series in z, which is wanted from 0 to `end`. */
export interface Series {
  term(k: number): bigint;
  end: number;
}

const alternating = (k: number, size: bigint): bigint => (k % 2 ? -size : size);

/** With z = u², for u quarter turns: the sine over u, and the cosine. */
export const SINE: Series = { term: (k) => alternating(k, taylorTerm(PI / 2n, 2 * k + 1)), end: 0.251 };
export const COSINE: Series = { term: (k) => alternating(k, taylorTerm(PI / 2n, 2 * k)), end: 0.251 };
/** With z = t², up to the tangent of π/8: the arctangent over t. */
export const ARCTANGENT: Series = { term: (k) => alternating(k, ONE / BigInt(2 * k + 1)), end: 0.173 };
export const EXPONENTIAL: Series = { term: (k) => taylorTerm(ONE, k), end: 0.71 };
/** With z = s², the logarithm of (1 + s) / (1 - s) is 2s + s·z times this. */
export const LOGARITHM_TAIL: Series = { term: (k) => (2n * ONE) / BigInt(2 * k + 3), end: 0.03 };

/**
 * The shortest polynomial that Chebyshev's economisation finds within 2^-`bits` of the series. It takes away the
 * highest term with a multiple of Chebyshev's polynomial of that degree, which stays within 1, for as long as it may.
 */
export function economised({ term, end }: Series, bits: number): bigint[] {
  const scales = [ONE];
  while (scales.length < TAYLOR_TERMS) scales.push((scales.at(-1)! * BigInt(Math.round(1000 * end))) / 1000n);
  // On 0 to 1, T(n + 1) = (4z - 2) T(n) - T(n - 1).
  const chebyshev = [[1n], [-1n, 2n]];
  while (chebyshev.length < TAYLOR_TERMS) {
    const [older, old] = chebyshev.slice(-2);
    chebyshev.push([...old, 0n].map((each, k) => 4n * (old[k - 1] ?? 0n) - 2n * each - (older[k] ?? 0n)));
  }
  let coefficients = scales.map((scale, k) => times(term(k), scale));
  for (let allowed = ONE >> BigInt(bits); ;) {
    const polynomial = chebyshev[coefficients.length - 1];
    const multiple = coefficients.at(-1)! / polynomial.at(-1)!;
    allowed -= multiple < 0n ? -multiple : multiple;
    if (allowed < 0n) return coefficients.map((each, k) => over(each, scales[k]));
    coefficients = coefficients.slice(0, -1).map((each, k) => each - multiple * polynomial[k]);
  }
}

export const wordOf = (value: bigint, index: number): number =>
  Number(BigInt.asIntN(32, value >> BigInt(32 * index)));
