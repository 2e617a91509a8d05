/**
 * The suite, interpreted, on the native driver. An interrupt cannot run JavaScript, so the machine code notes when a
 * time-out fired, and the next `poll` calls the suite with the time standing at that.
 */
import { checkConformance } from "../../conformance";
import { framed } from "../../framing";
import type { Hal } from "../../hal";
import { entries } from "../../native/board-setup";
import type { Espruino } from "../../espruino/built-ins";
import { stayResident } from "../../native/boot/resident";
import { DWT_CYCLES } from "../../ports/cortex-m/registers";
import { espruinoHarness } from "../espruino-harness";
import { NOT_FIRED, WAKE_HOOK } from "./shared";

declare const E: Espruino;
declare const global: AbiGlobals;
declare function poke32(address: number, value: number): void;

const MICROS = 1e6;
/** The driver counts in single precision, and must not seem early for that. */
const ROUNDING_MICROS = 2;

const nowMicros = $L.entry(entries.nowMicros, "int()");
const arm = $L.entry(entries.armTimeout, "void(int)");
const cancel = $L.entry(entries.cancelTimeout, "void()");
const takeFiring = $L.entry(entries.takeFiring, "int()");
const idle = $L.entry(entries.idleUntil, "void(int,int,bool)");
const queueText = $L.entry(entries.queueText, "bool(JsVar,int)");
const sendWords = $L.entry(entries.sendWords, "bool(int,int,int,bool)");
const timeSwitch = $L.entry(entries.timeSwitch, "int(int)");

let mustPoll: () => void;
let onTimeout: () => void;
let onWake: (speed: number) => void;
let firedMicros = NOT_FIRED;

function poll(): void {
  firedMicros = takeFiring();
  if (firedMicros !== NOT_FIRED) onTimeout();
  firedMicros = NOT_FIRED;
}

const hal: Hal = {
  start: function (ready, whenPolling) {
    mustPoll = whenPolling;
    ready($L.entry(entries.start, "int()")() / 100);
  },
  now: function () {
    return (firedMicros === NOT_FIRED ? nowMicros() : firedMicros) / MICROS;
  },
  lapCycles: $L.entry(entries.lapCycles, "int()"),
  setSpeed: $L.entry(entries.setSpeed, "int(int)"),
  armTimeout: function (atSeconds, action) {
    onTimeout = action;
    mustPoll();
    arm(atSeconds * MICROS + ROUNDING_MICROS);
  },
  cancelTimeout: function () {
    cancel();
    poll();
  },
  poll: poll,
  idleUntil: function (atSeconds, speed, deep, wake) {
    onWake = wake;
    idle(atSeconds * MICROS, speed, deep);
  },
  send: function (record) {
    const line = framed(record, E.CRC32(record));
    return !!queueText(line, line.length);
  },
  sendWords: function (kind, words, count, urgent) {
    const bytes = E.toFlatString(words.buffer);
    return !!sendWords(kind, E.getAddressOf(bytes, true), count, urgent);
  },
};

stayResident();
$L.keep(WAKE_HOOK, function (speed: number) {
  onWake(speed);
});
const harness = espruinoHarness(function () {
  global.$X!();
});
harness.wrapCounterIn = function (cycles) {
  poke32(DWT_CYCLES, -cycles);
};
harness.timeSwitch = function (speed) {
  return timeSwitch(speed) / MICROS;
};
checkConformance(hal, harness);
