/** `dvs run --screen`: a picture of the largest `Graphics` buffer that the app has made. */
import { PNG } from "pngjs";
import { Peripheral } from "../../host-sim/cortex-m/peripheral";
import { Canvas } from "../../host-sim/model/library/canvas";

export const SCREEN_PROBE = 0x40070800;
const [WIDTH, HEIGHT, DEPTH, VERTICAL_BYTE, ZIGZAG, MSB, ADDRESS] = [0, 4, 8, 12, 16, 20, 24];

export const SCREEN_PROBE_FILE = ".boot2";
/** For the real firmware. It keeps the buffer from the collector, in one piece, and writes its shape and its address. */
export const SCREEN_PROBE_CODE = `(function(){var make=Graphics.createArrayBuffer,pixels=0,kept;
Graphics.createArrayBuffer=function(w,h,d,o){var g=make(w,h,d,o);if(w*h<pixels)return g;pixels=w*h;o=o||{};
if(!E.getAddressOf(g.buffer,true))g.buffer=E.toArrayBuffer(E.toFlatString(g.buffer));kept=g.buffer;
poke32(${SCREEN_PROBE},[w,h,d,!!o.vertical_byte,!!o.zigzag,o.msb===undefined||!!o.msb,E.getAddressOf(kept,true)]);return g}})()`;

export class ScreenProbe extends Peripheral {
  /** What the buffer holds now. */
  canvas(): Canvas | undefined {
    if (!this.get(ADDRESS)) return undefined;
    const [vertical_byte, zigzag, msb] = [VERTICAL_BYTE, ZIGZAG, MSB].map((flag) => this.get(flag) !== 0);
    const canvas = new Canvas(this.get(WIDTH), this.get(HEIGHT), this.get(DEPTH), {
      vertical_byte,
      zigzag,
      msb,
    });
    const { data } = canvas.buffer.bytes;
    for (let at = 0; at < data.length; at++) data[at] = this.wiring.core.read(this.get(ADDRESS) + at, 1);
    return canvas;
  }
}

export function pngOf(canvas: Canvas): Buffer {
  const { width, height, depth } = canvas;
  const image = new PNG({ width, height });
  for (let y = 0; y < height; y++)
    for (let x = 0; x < width; x++)
      image.data.set([...colourOf(canvas.get(x, y), depth), 255], 4 * (x + y * width));
  return PNG.sync.write(image);
}

/** Up to eight bits are shades of grey, sixteen are 5, 6 and 5, and more are a byte for each colour. */
function colourOf(pixel: number, depth: number): number[] {
  const part = (lowest: number, bits: number): number =>
    Math.round((255 * ((pixel >>> lowest) % 2 ** bits)) / (2 ** bits - 1));
  if (depth <= 8) return Array(3).fill(part(0, depth));
  return depth === 16 ? [part(11, 5), part(5, 6), part(0, 5)] : [part(16, 8), part(8, 8), part(0, 8)];
}
