/** The members of `E` that only compute. */
import { buf as crc32 } from "crc-32";
import { isTruthy, lengthOf, toFloat, toInt } from "../interpreter/convert";
import { isIterable, itemAt, itemsOf } from "../interpreter/iteration";
import { writeItem } from "../interpreter/properties";
import type { Runtime } from "../interpreter/runtime";
import { textOf } from "../interpreter/text";
import { Bytes, Callable, Fault, FlatString, Thing, type Value } from "../interpreter/values";
import { ARRAY_BUFFER, UINT8, View } from "../interpreter/views";
import { lowBytes } from "./encodings";
import { bytesOf, installClass } from "./install";
import { setItem } from "./lists";

export function installHelpers(runtime: Runtime): void {
  const numbersOf = (list: Value): number[] =>
    typeof list === "string" ? [...lowBytes(list)] : itemsOf(list).map(toFloat);
  const total = (list: Value, term: (item: number, index: number) => number): number => {
    if (!isIterable(list)) throw new Fault("First argument must be Array");
    return numbersOf(list).reduce((sum, item, index) => sum + term(item, index), 0);
  };
  /** The string that lies under a whole array of bytes is that array, and no copy. */
  const sharedString = ([only, ...others]: Value[]): FlatString | undefined => {
    if (others.length > 0) return undefined;
    if (only instanceof FlatString) return only;
    const isWhole = only instanceof View && only.kind.size === 1 && only.length === only.bytes.data.length;
    return isWhole ? new FlatString(only.bytes) : undefined;
  };
  installClass(runtime, "E", {
    statics: {
      sum: (list) => total(list, Number),
      variance: (list, mean) => total(list, (item) => (item - toFloat(mean)) ** 2),
      convolve(list, other, offset) {
        const kernel = numbersOf(other);
        return total(list, (item, index) => item * kernel.at((index + toInt(offset)) % kernel.length)!);
      },
      CRC32: (data) => (isIterable(data) ? crc32(lowBytes(data)) >>> 0 : undefined),
      toString: (...data) => sharedString(data) ?? bytesOf(runtime, ...data).toString("latin1"),
      toFlatString: (...data) => sharedString(data) ?? new FlatString(new Bytes(bytesOf(runtime, ...data))),
      toUint8Array: (...data) => new View(UINT8, new Bytes(bytesOf(runtime, ...data))),
      toArrayBuffer(text) {
        if (text instanceof FlatString) return new View(ARRAY_BUFFER, text.bytes);
        return typeof text === "string" ? new View(ARRAY_BUFFER, new Bytes(lowBytes(text))) : undefined;
      },
      reverseByte: (byte) =>
        parseInt([...(toInt(byte) & 255).toString(2).padStart(8, "0")].reverse().join(""), 2),
      lookupNoCase(holder, sought, wantsName) {
        if (!(holder instanceof Thing)) return undefined;
        const name = holder.names.find(
          (each) => each.toLowerCase() === textOf(runtime, sought).toLowerCase(),
        );
        return name === undefined || isTruthy(wantsName) ? name : holder.field(name);
      },
      mapInPlace: (from, to, map, bits) => mapInPlace(runtime, from, to, map, toInt(bits)),
      FFT(real, imaginary, inverse) {
        const size = 2 ** Math.ceil(Math.log2(lengthOf(real)));
        runtime.meter.charge("fftButterfly", (size * Math.log2(size)) / 2);
        const [reals, imaginaries] = [numbersOf(real), numbersOf(imaginary)];
        const input = Array.from({ length: size }, (_, at): Complex => [
          reals[at] ?? 0,
          imaginaries[at] ?? 0,
        ]);
        // The board scales the forward transform, and gives magnitudes when it has nowhere to put phases.
        const scale = isTruthy(inverse) ? 1 : 1 / size;
        fourier(input, isTruthy(inverse) ? 1 : -1)
          .slice(0, reals.length)
          .forEach(([re, im], at) => {
            setItem(real, at, (imaginary ? re : Math.hypot(re, im)) * scale);
            if (imaginary) setItem(imaginary, at, im * scale);
          });
      },
    },
  });
}

/** Cuts `from` into fields of `bits`, the highest first, or the lowest first if that is negative. */
function mapInPlace(runtime: Runtime, from: Value, to: Value, map: Value, bits: number): void {
  if (!(from instanceof View && to instanceof View))
    throw new Fault("First 2 arguments should be array buffers");
  const itemBits = 8 * from.kind.size;
  const width = Math.abs(bits) || itemBits;
  const bitAt = (at: number): number =>
    (toInt(from.get(Math.floor(at / itemBits))) >>
      (bits < 0 ? at % itemBits : itemBits - 1 - (at % itemBits))) &
    1;
  for (let index = 0; index < to.length && index * width < from.length * itemBits; index++) {
    let field = 0;
    for (let bit = 0; bit < width; bit++)
      field |= bitAt(index * width + bit) << (bits < 0 ? bit : width - 1 - bit);
    const source = Math.ceil((index * width) / itemBits);
    const mapped =
      map instanceof Callable ? runtime.callBack(map, undefined, [field, source]) : itemAt(map, field);
    runtime.meter.charge("mappedItem");
    writeItem(to, index, map === undefined ? field : mapped);
  }
}

type Complex = [re: number, im: number];

function fourier(input: Complex[], sign: number): Complex[] {
  if (input.length < 2) return input;
  const [even, odd] = [0, 1].map((parity) =>
    fourier(
      input.filter((_, at) => at % 2 === parity),
      sign,
    ),
  );
  return input.map((_, at) => {
    const [[evenRe, evenIm], [oddRe, oddIm]] = [even[at % even.length], odd[at % odd.length]];
    const angle = (sign * 2 * Math.PI * at) / input.length;
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    return [evenRe + cos * oddRe - sin * oddIm, evenIm + sin * oddRe + cos * oddIm];
  });
}
