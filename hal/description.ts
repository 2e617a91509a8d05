/** One clock speed of a board, and what the board draws at it. */
export interface OperatingPoint {
  hz: number;
  watts: number;
  /** Asleep with this clock running. */
  idleWatts: number;
}

/** What the board and the kernel take for themselves. The kernel reserves time for all of it in every frame. */
export interface Costs {
  switchSeconds: number;
  switchJoules: number;
  /** From one job's end to the next one's start, the clock switch aside. The call counts as the job's. */
  dispatchCycles: number;
  /** From a time-out until the kernel has the stopped job put away. */
  checkpointCycles: number;
  /** From a frame's release to its first dispatch. */
  releaseCycles: number;
  /** After a frame's last job: learning, the frame record and going to sleep. */
  closeCycles: number;
}

/** A sleep with the clocks off. */
export interface StopMode {
  watts: number;
  enterSeconds: number;
  wakeSeconds: number;
  /** For so long after each wake, the firmware does not stop again. */
  refusedSeconds?: number;
}

/** What a driver can do. The rest of the project asks for one of these, and never for the driver's name. */
export interface Capabilities {
  /** "native" is machine code below the interpreter, which takes a timer and an interrupt line for itself. */
  kernel: "native" | "interpreted";
  /** A switch is so quick that the board wakes, stops a job and closes a frame at top speed. */
  hurriesToTop: boolean;
  /** A record leaves by DMA while the next jobs run, so a frame needs no time for it. */
  sendsBesideJobs: boolean;
  /** It knows when one of the app's timers or events waits for a job. */
  seesEvents: boolean;
  /** The core has a cycle counter that an app can read. */
  countsCycles: boolean;
}

export const DRIVER_NAMES = ["stm32f4", "portable"] as const;

const DRIVERS: Record<Device["driver"], Capabilities> = {
  stm32f4: {
    kernel: "native",
    hurriesToTop: true,
    sendsBesideJobs: true,
    seesEvents: true,
    countsCycles: true,
  },
  portable: {
    kernel: "interpreted",
    hurriesToTop: false,
    sendsBesideJobs: false,
    seesEvents: false,
    countsCycles: false,
  },
};

/** How to run a board that exists as hardware. */
export interface Device {
  driver: (typeof DRIVER_NAMES)[number];
  /** What `process.env.BOARD` may say. Empty if any board will do. */
  boardIds: string[];
  /** The oldest firmware that the driver works on, such as "2v29". */
  minFirmware: string;
  /** The serial console's baud rate at boot; 9600 if left out. */
  baud?: number;
}

export interface Board {
  name: string;
  /** Slowest first. A *speed* is an index into this list. */
  points: OperatingPoint[];
  costs: Costs;
  stop?: StopMode;
  device?: Device;
  /** What the power figures rest on. */
  powerSource?: string;
}

export const NO_COSTS: Costs = {
  switchSeconds: 0,
  switchJoules: 0,
  dispatchCycles: 0,
  checkpointCycles: 0,
  releaseCycles: 0,
  closeCycles: 0,
};

/** A board with no driver is taken to be like one with the portable driver. */
export function capabilitiesOf(board: Board): Capabilities {
  return DRIVERS[board.device?.driver ?? "portable"];
}

export function topPoint(board: Board): OperatingPoint {
  return board.points[board.points.length - 1];
}

/** A comment in the firmware's targets/stm32/jshardware.c gives this for entering and leaving Stop mode. */
const LEAST_STOP_LEAD_SECONDS = 0.028;

/** How early a driver asks to be woken from Stop mode, until it knows better. */
export function stopLeadSeconds({ stop }: Board): number {
  return stop ? Math.max(LEAST_STOP_LEAD_SECONDS, stop.enterSeconds + stop.wakeSeconds) : 0;
}

/** A real core waits for its flash, and is probably this many times as slow as the emulators. */
export const REAL_SLOWNESS = 1.3;
/** So work that fills more of a frame than this on an emulator may not fit on a board. */
export const SAFE_FRAME_SHARE = 0.75;

export const DEFAULT_BAUD = 9600;
/** A board that exists only as a description has no real port to be held back by. */
const DESCRIBED_BAUD = 1_000_000;

/** The serial console's rate until an app sets its own. */
export function bootBaudOf({ device }: Board): number {
  return device ? (device.baud ?? DEFAULT_BAUD) : DESCRIBED_BAUD;
}
