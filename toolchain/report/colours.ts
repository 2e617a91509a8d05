/** Speeds run from pale to dark, so that their order shows without colour vision too. Red is kept for losses. */
const SPEED_RAMP = [
  [176, 222, 208],
  [92, 184, 192],
  [44, 127, 184],
  [38, 52, 122],
];
const TASK_COLOURS = [
  "#4477aa",
  "#44aa99",
  "#ddcc77",
  "#aa4499",
  "#88ccee",
  "#117733",
  "#332288",
  "#999933",
  "#8c564b",
  "#f0a6d0",
  "#2b2b2b",
];
/** Turns that never come back to an earlier hue. */
const GOLDEN_TURN = 0.381966;

export const INK = "#1c2430";
export const MUTED = "#5d6878";
export const GRID = "#e8ebf0";
export const KERNEL = "#737c8a";
export const OUTSIDE = "#b07aa1";
export const SLACK = "#f0ede4";
export const IDLE = "#c9c1a9";
export const LOST = "#d62839";
export const SUSPENDED = "#f5a300";
export const DANGER = "#d9622b";

export function speedColour(hz: number, allHz: readonly number[]): string {
  const rank = allHz.filter((other) => other < hz).length;
  const position = (allHz.length > 1 ? rank / (allHz.length - 1) : 2 / 3) * (SPEED_RAMP.length - 1);
  const [below, above] = [SPEED_RAMP[Math.floor(position)], SPEED_RAMP[Math.ceil(position)]];
  return `rgb(${below.map((channel, index) => Math.round(channel + (above[index] - channel) * (position % 1))).join()})`;
}

export function taskColour(task: number): string {
  // The hues leave out the reds.
  return TASK_COLOURS[task] ?? `hsl(${40 + 280 * ((task * GOLDEN_TURN) % 1)} 70% ${[42, 62, 28][task % 3]}%)`;
}
