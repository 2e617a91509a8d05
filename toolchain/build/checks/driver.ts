/** What the scheduler takes for itself, and so is not the app's to use as in plain Espruino. */
import { callsOf, type Finding, isNative, mayBeTrue, numbersOf, pinsOf, type Subject } from "./findings";

const RELEASE_LINE_PIN = /^[A-H]12$/;
const SAFE_MODE = 'or set kernel: "interpreted"';

/** From ST's RM0368 and Arm's ARMv7-M manual. */
const TAKEN_REGISTERS: [name: string, first: number, last: number][] = [
  ["TIM10", 0x40014400, 0x400147ff],
  ["TIM11", 0x40014800, 0x40014bff],
  ["stream 7 of DMA2", 0x400264b8, 0x400264cf],
  ["the clock's dividers", 0x40023804, 0x4002380b],
  ["SysTick", 0xe000e010, 0xe000e01b],
  ["the vector table", 0xe000ed08, 0xe000ed0b],
];

export function checkDriver(subject: Subject): Finding[] {
  const { app, uses, firmwares } = subject;
  const hasClock = firmwares.length === 0 || firmwares.some(({ family }) => family !== "NRF52");
  const clockSettings = (hasClock ? callsOf(uses, /^E\.setClock$|ESP8266"?\)?\.setCPUFreq$/) : []).map(
    ({ name, place }) => ({
      place,
      text: `the scheduler sets the clock and counts on its speed, so ${name} here makes it miss deadlines. Leave it out, and use minHz to limit the speeds.`,
    }),
  );
  return [
    ...clockSettings,
    ...printing(subject),
    ...guessedIds(subject),
    ...(isNative(app) ? [watches, registers, lifeCycle].flatMap((check) => check(subject)) : []),
  ];
}

function watches({ uses, firmwares: [firmware] }: Subject): Finding[] {
  const mentioned = uses.map(({ name }) => name).filter((name) => RELEASE_LINE_PIN.test(name));
  return callsOf(uses, /^setWatch$/).flatMap(({ place, argument }) => {
    const given = argument(1);
    const named = (firmware ? pinsOf(given, firmware) : given.globals).find((pin) =>
      RELEASE_LINE_PIN.test(pin),
    );
    const pin = named ?? (given.varies ? mentioned[0] : undefined);
    const text = `this ${named ? "watches" : "may watch"} ${pin}, and the native driver takes the interrupt line of every pin 12. Watch another pin, ${SAFE_MODE}.`;
    return pin ? [{ place, text }] : [];
  });
}

function registers({ uses }: Subject): Finding[] {
  return callsOf(uses, /^poke(8|16|32)$/).flatMap(({ place, argument }) =>
    TAKEN_REGISTERS.filter(([, first, last]) =>
      numbersOf(argument(0)).some((address) => address >>> 0 >= first && address >>> 0 <= last),
    ).map(([name]) => ({
      place,
      text: `this writes to ${name}, which the native driver takes. Leave that alone, ${SAFE_MODE}.`,
    })),
  );
}

function lifeCycle({ uses }: Subject): Finding[] {
  const flags = callsOf(uses, /^E\.setFlags$/).filter(({ argument }) =>
    mayBeTrue(argument(0).field("deepSleep")),
  );
  const removals = callsOf(uses, /^E\.removeAllListeners$/).filter(
    ({ argument }) =>
      argument(0).varies || argument(0).constants.some((event) => event === undefined || event === "kill"),
  );
  return [
    ...flags.map(({ place }) => ({
      place,
      text: 'Stop mode that the scheduler has not planned halts its timer, and so the frames. Leave deepSleep out here, and add deepSleep: "on" to the settings.',
    })),
    ...removals.map(({ place }) => ({
      place,
      text: 'this may remove the native driver\'s "kill" handler, without which reset() and load() crash. Name another event, or use E.removeListener.',
    })),
  ];
}

/** Old programs count on their first timer being number 1. */
function guessedIds({ uses }: Subject): Finding[] {
  return callsOf(uses, /^(clear(Interval|Timeout|Watch)|changeInterval)$/)
    .filter(({ argument }) => !argument(0).varies && numbersOf(argument(0)).some((id) => id > 0))
    .map(({ place }) => ({
      place,
      text: "the scheduler has timers and watches too, so this number may be one of its own. Use the id that setInterval, setTimeout or setWatch returned.",
    }));
}

/** That lines are queued shows only in how objects look, and beside what does not wait its turn. */
function printing({ uses }: Subject): Finding[] {
  const prints = callsOf(uses, /^(print|console\.log)$/);
  if (prints.length === 0) return [];
  const objects = prints.filter(({ argument, argumentCount }) =>
    Array.from({ length: argumentCount }, (_, index) => argument(index)).some((given) => given.isObject),
  );
  const queued = "while frames run, print and console.log are queued";
  return [
    ...objects.map(({ place }) => ({
      place,
      text: `${queued}, and show an object as JSON, on one line and without its functions.`,
    })),
    ...callsOf(uses, /^(console\.(debug|info|warn|error)|USB\.(print|println|write)|dump|trace)$/).map(
      ({ place }) => ({
        place,
        text: `${queued} and this is not, so it may come out before them. Use print.`,
      }),
    ),
    ...callsOf(uses, /^(reset|load|E\.reboot)$/).map(({ place }) => ({
      place,
      text: `${queued}, so the last lines before this restart may be lost.`,
    })),
  ];
}
