/** The thread of a `ModelSession`. The model runs here for good, and waits, wherever it is, while the test has its turn. */
import { parentPort, workerData } from "node:worker_threads";
import type { Emulator } from "../../host-sim/model/emulator";
import type { Build } from "../build/build";
import { Relay, type RelayEnd } from "./relay";
import { Session, type SessionOptions } from "./session";

export interface ModelThreadData {
  end: RelayEnd;
  build: Omit<Build, "placeOf">;
  options: SessionOptions;
}

const { end, build, options } = workerData as ModelThreadData;
/** The pins that the test has read. Their levels go with the end of each step, to spare it a turn. */
const readPins = new Set<string>();
let hasNewGoal = false;
let failure: string | undefined;

/** A function that calls the test's device of that number. */
const of =
  <Result>(device: number, method: string) =>
  (...args: unknown[]): Result =>
    relay.ask("device", device, method, args);

const relay: Relay = new Relay(end, {
  runUntil(seconds) {
    session.goal = seconds;
    hasNewGoal = true;
  },
  /** Any method of the session whose arguments are plain data. */
  call: (method: "getPin", args: [string]) => {
    if (method === "getPin") readPins.add(args[0]);
    return session[method](...args);
  },
  attachI2C: (address, device) =>
    session.attachI2C(address, { write: of(device, "write"), read: of(device, "read") }),
  attachSPI: (pin, device) =>
    session.attachSPI(pin, { exchange: of(device, "exchange"), deselect: of(device, "deselect") }),
  attachOneWire: (pin, device, rom) =>
    session.attachOneWire(pin, {
      rom,
      select: of(device, "select"),
      write: of(device, "write"),
      hasAlarm: of(device, "hasAlarm"),
    }),
});

// A Buffer comes into a thread as a plain Uint8Array.
for (const [key, value] of Object.entries(build))
  if (value instanceof Uint8Array) Object.assign(build, { [key]: Buffer.from(value) });

const session = new Session({ ...build, placeOf: (stack) => relay.ask("placeOf", stack) }, options, {
  onOutput: (line) => relay.tell("onOutput", line),
  onNotice: (sentence) => relay.tell("onNotice", sentence),
  onSerial: (port, text) => relay.tell("onSerial", port, text),
});

function awaitGoal(): void {
  relay.tell(
    "arrived",
    failure ?? session.run.failure,
    [...readPins].map((pin) => [pin, session.getPin(pin)]),
  );
  hasNewGoal = false;
  relay.waitUntil(() => hasNewGoal);
}

/** The test is blocked meanwhile, and so cannot see this thread die. */
function failForGood(error: unknown): never {
  failure = `The emulator has failed: ${error instanceof Error ? error.stack : String(error)}`;
  for (;;) awaitGoal();
}

parentPort?.postMessage("ready");
try {
  (session.run.board as Emulator).runWithStops((sent) => {
    try {
      if (!session.run.failure) session.run.digest(sent);
      for (; ; awaitGoal()) {
        const seconds = session.nextStepSeconds();
        if (seconds > 0) return seconds;
      }
    } catch (error) {
      return failForGood(error);
    }
  });
} catch (error) {
  failForGood(error);
}
