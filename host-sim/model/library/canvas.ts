/** A frame buffer, and where each pixel's bits lie in it. */
import { ARRAY_BUFFER, View } from "../interpreter/views";

interface Layout {
  vertical_byte?: boolean;
  msb?: boolean;
  zigzag?: boolean;
}

export class Canvas {
  readonly buffer: View;

  constructor(
    readonly width: number,
    readonly height: number,
    readonly depth: number,
    private readonly layout: Layout,
  ) {
    this.buffer = View.ofLength(ARRAY_BUFFER, Math.ceil((width * height * depth) / 8));
  }

  /** The firmware fills such a buffer a byte at a time, and any other pixel by pixel. */
  get isPlain(): boolean {
    const { vertical_byte, zigzag, msb = true } = this.layout;
    return msb && !vertical_byte && !zigzag && this.depth <= 8;
  }

  get(x: number, y: number): number {
    return this.bitsOf(x, y).reduce(
      (colour, at, bit) => colour | (((this.buffer.bytes.data[at >> 3] >> (at & 7)) & 1) << bit),
      0,
    );
  }

  set(x: number, y: number, colour: number): void {
    this.bitsOf(x, y).forEach((at, bit) => {
      if ((colour >> bit) & 1) this.buffer.bytes.data[at >> 3] |= 1 << (at & 7);
      else this.buffer.bytes.data[at >> 3] &= ~(1 << (at & 7));
    });
  }

  /** Where a pixel's bits are, the lowest first. One that is off the screen has none. */
  private bitsOf(x: number, y: number): number[] {
    const { width, depth, layout } = this;
    if (!(x >= 0 && x < width && y >= 0 && y < this.height)) return [];
    if (layout.zigzag && y & 1) x = width - 1 - x;
    const first = layout.vertical_byte ? (x + (y >> 3) * width) * 8 + (y & 7) : (x + y * width) * depth;
    const highFirst = layout.msb ?? true;
    return Array.from({ length: depth }, (_, bit) =>
      highFirst ? (first + depth - 1 - bit) ^ 7 : first + bit,
    );
  }
}
