/** `Graphics.createArrayBuffer`: a frame buffer in memory, as a display's driver uses one. */
import { isTruthy, toFloat, toInt } from "../interpreter/convert";
import type { Runtime } from "../interpreter/runtime";
import { textOf } from "../interpreter/text";
import { Fault, option, type Value } from "../interpreter/values";
import { Canvas } from "./canvas";
import { isInked } from "./font";
import { installClass, type Members, privateState } from "./install";

/** The built-in font's letters are this many pixels apart, and this high. */
const LETTER_PITCH = 4;
const LETTER_HEIGHT = 6;
/** For a screen that the firmware drives, and whose pixels nobody reads here. */
const SCREEN = { width: 176, height: 176, depth: 4 };

interface Drawing {
  canvas: Canvas;
  ink: number;
  paper: number;
  pen: number[];
}

type Draw = (...coordinates: number[]) => void;

export function installGraphics(runtime: Runtime, onCanvas: (canvas: Canvas) => void): void {
  const canvases = new WeakMap<object, Canvas>();
  const drawingOf = privateState((graphics): Drawing => {
    const canvas = canvases.get(graphics as object);
    if (!canvas) runtime.host.notModelled(`the screen, which is taken for ${SCREEN.width} pixels square`);
    return {
      canvas: canvas ?? new Canvas(SCREEN.width, SCREEN.height, SCREEN.depth, {}),
      ink: -1,
      paper: 0,
      pen: [0, 0],
    };
  });
  const colourOf = (graphics: Value, [first, ...others]: Value[]): number => {
    if (typeof first !== "string" && others.length === 0) return toInt(first);
    const isBlack =
      typeof first === "string" ? /^#0+$/.test(first) : ![first, ...others].some((part) => toFloat(part) > 0);
    if (drawingOf(graphics).canvas.depth > 1)
      runtime.host.notModelled("colours by name or by parts, which are taken for black or white");
    return isBlack ? 0 : -1;
  };
  const masked = ({ canvas }: Drawing, colour: number): number =>
    canvas.depth < 32 ? colour & ((1 << canvas.depth) - 1) : colour;
  const methods: Members = {
    setColor(...colour) {
      drawingOf(this).ink = colourOf(this, colour);
      return this;
    },
    setBgColor(...colour) {
      drawingOf(this).paper = colourOf(this, colour);
      return this;
    },
    getColor() {
      return masked(drawingOf(this), drawingOf(this).ink);
    },
    getBgColor() {
      return masked(drawingOf(this), drawingOf(this).paper);
    },
    reset() {
      Object.assign(drawingOf(this), { ink: -1, paper: 0 });
      return this;
    },
    setPixel(x, y, colour) {
      const { canvas, ink } = drawingOf(this);
      canvas.set(toInt(x), toInt(y), colour === undefined ? ink : colourOf(this, [colour]));
      return this;
    },
    getPixel(x, y) {
      return drawingOf(this).canvas.get(toInt(x), toInt(y));
    },
    getWidth() {
      return drawingOf(this).canvas.width;
    },
    getHeight() {
      return drawingOf(this).canvas.height;
    },
    getBPP() {
      return drawingOf(this).canvas.depth;
    },
    getFontHeight: () => LETTER_HEIGHT,
    stringWidth: (text) => textOf(runtime, text).length * LETTER_PITCH,
    drawString(text, left, top, isSolid) {
      write(drawingOf(this), textOf(runtime, text), [toInt(left), toInt(top)], isTruthy(isSolid));
      runtime.meter.charge("drawnLetter", textOf(runtime, text).length);
      runtime.host.notModelled("the shapes of drawString()'s letters, which are small capitals here");
      return this;
    },
  };
  const shapesOf = privateState((graphics) => shapes(runtime, drawingOf(graphics)));
  // Coordinates are 16-bit integers, and every drawing call can be chained.
  for (const name of SHAPES) {
    methods[name] = function (...coordinates) {
      if (name !== "clear" && coordinates.some((each) => typeof each === "object"))
        runtime.host.notModelled(`Graphics.${name}() with an object`);
      shapesOf(this)[name](...[0, 1, 2, 3].map((at) => (toInt(coordinates[at]) << 16) >> 16));
      return this;
    };
  }
  installClass(runtime, "Graphics", {
    methods,
    statics: {
      createArrayBuffer(...args) {
        const [width, height, depth] = args.map(toInt);
        if (!(width > 0 && height > 0 && width * height * depth < 1 << 19)) throw new Fault("Invalid Size");
        const [vertical_byte, zigzag] = ["vertical_byte", "zigzag"].map((name) =>
          isTruthy(option(args[3], name)),
        );
        const canvas = new Canvas(width, height, depth, {
          vertical_byte,
          zigzag,
          msb: isTruthy(option(args[3], "msb") ?? true),
        });
        const graphics = runtime.classes.instanceOf("Graphics");
        graphics.put("buffer", canvas.buffer);
        canvases.set(graphics, canvas);
        onCanvas(canvas);
        return graphics;
      },
    },
  });
}

function write({ canvas, ink, paper }: Drawing, text: string, [left, top]: number[], isSolid: boolean): void {
  text.split("\n").forEach((line, row) => {
    for (let x = 0; x < line.length * LETTER_PITCH; x++) {
      for (let y = 0; y < LETTER_HEIGHT; y++) {
        const isSet = isInked(line[Math.floor(x / LETTER_PITCH)], x % LETTER_PITCH, y);
        if (isSet || isSolid) canvas.set(left + x, top + row * LETTER_HEIGHT + y, isSet ? ink : paper);
      }
    }
  });
}

const SHAPES = [
  "clear",
  "fillRect",
  "clearRect",
  "drawRect",
  "drawLine",
  "moveTo",
  "lineTo",
  "fillCircle",
  "drawCircle",
  "fillEllipse",
  "drawEllipse",
] as const;

function shapes({ meter }: Runtime, drawing: Drawing): Record<(typeof SHAPES)[number], Draw> {
  const { canvas } = drawing;
  const chargeRow = (pixels: number): void => {
    meter.charge("filledRow");
    if (canvas.isPlain)
      meter.charge(canvas.depth === 8 ? "filledWholeByte" : "filledPackedByte", (pixels * canvas.depth) / 8);
    else meter.charge("filledPixel", pixels);
  };
  const fill = (colour: number, [x1, y1, x2, y2]: number[]): void => {
    const [left, right] = [Math.max(0, Math.min(x1, x2)), Math.min(canvas.width - 1, Math.max(x1, x2))];
    for (let y = Math.max(0, Math.min(y1, y2)); y <= Math.min(canvas.height - 1, Math.max(y1, y2)); y++) {
      chargeRow(Math.max(0, right - left + 1));
      for (let x = left; x <= right; x++) canvas.set(x, y, colour);
    }
  };
  const plot = (x: number, y: number): void => (meter.charge("plottedPixel"), canvas.set(x, y, drawing.ink));
  /** Along its longer side, in steps of 1/256 of a pixel across. */
  const line = (x1: number, y1: number, x2: number, y2: number): void => {
    const isFlat = Math.abs(x2 - x1) > Math.abs(y2 - y1);
    const ends = isFlat
      ? [
          [x1, y1],
          [x2, y2],
        ]
      : [
          [y1, x1],
          [y2, x2],
        ];
    const [[first, from], [last, to]] = ends.sort(([a], [b]) => a - b);
    const step = Math.trunc(((to - from) << 8) / (last - first || 1));
    for (let along = first, across = (from << 8) + 128; along <= last; along++, across += step) {
      if (isFlat) plot(along, across >> 8);
      else plot(across >> 8, along);
    }
  };
  const ellipse = (isFilled: boolean, [x1, y1, x2, y2]: number[]): void => {
    const [x, y, wide, high] = [x1 + x2, y1 + y2, Math.abs(x2 - x1), Math.abs(y2 - y1)].map((sum) =>
      Math.trunc(sum / 2),
    );
    for (const { dx, dy, span } of quarterOf(wide, high)) {
      for (const row of [y + dy, y - dy]) {
        if (!isFilled) [x + dx, x - dx].forEach((column) => plot(column, row));
        else if (span !== undefined) fill(drawing.ink, [x - span, row, x + span, row]);
      }
    }
  };

  return {
    clear() {
      if (drawing.paper) return fill(drawing.paper, [0, 0, canvas.width, canvas.height]);
      canvas.buffer.bytes.data.fill(0);
      for (let y = 0; y < canvas.height; y++) chargeRow(canvas.width);
    },
    fillRect: (...corners) => fill(drawing.ink, corners),
    clearRect: (...corners) => fill(drawing.paper, corners),
    drawRect: (x1, y1, x2, y2) =>
      [
        [x1, y1, x2, y1],
        [x1, y2, x2, y2],
        [x1, y1, x1, y2],
        [x2, y1, x2, y2],
      ].forEach((side) => fill(drawing.ink, side)),
    drawLine: line,
    moveTo: (x, y) => (drawing.pen = [x, y]),
    lineTo: (x, y) => (line(drawing.pen[0], drawing.pen[1], x, y), (drawing.pen = [x, y])),
    fillEllipse: (...corners) => ellipse(true, corners),
    drawEllipse: (...corners) => ellipse(false, corners),
    fillCircle: (x, y, radius) => ellipse(true, [x - radius, y - radius, x + radius, y + radius]),
    drawCircle: (x, y, radius) => ellipse(false, [x - radius, y - radius, x + radius, y + radius]),
  };
}

/** Bresenham's walk from an ellipse's top to its side. Where it leaves a row, `span` is that row's half-width. */
function* quarterOf(wide: number, high: number): Iterable<{ dx: number; dy: number; span?: number }> {
  const [wideSquared, highSquared] = [wide * wide, high * high];
  let [dx, dy, error] = [0, high, highSquared - (2 * high - 1) * wideSquared];
  for (let moves = true; moves && dy >= 0;) {
    const goesOut = 2 * error < (2 * dx + 1) * highSquared;
    const goesDown = 2 * error > -(2 * dy - 1) * wideSquared;
    yield { dx, dy, span: goesDown ? dx + Number(goesOut) : undefined };
    if (goesOut) error += (2 * ++dx + 1) * highSquared;
    if (goesDown) error -= (2 * --dy - 1) * wideSquared;
    moves = goesOut || goesDown;
  }
  while (dx++ < wide) yield { dx, dy: 0, span: dx };
}
