/** `send` and `sendWords`. Whether the probes arrive whole and in order is for the far end to say. */
import { PROBE_WORDS, WORDS } from "./records";
import { check, expect, expectBetween, hal, idleThen, sendProbe, soon, topSpeed } from "./runner";

const SWITCH_ROUNDS = 6;
/** More than a serial link's outbox holds, and the time that it takes to empty at 9600 baud. */
const FLOOD_PROBES = 20;
const FLOOD_SECONDS = 2;

export function checkSending(): void {
  check("an idle link takes a record of words", function () {
    const words = new Int32Array(2 * PROBE_WORDS.length);
    words.set(PROBE_WORDS);
    expect(hal.sendWords(WORDS.charCodeAt(0), words, PROBE_WORDS.length, true), "it was refused");
  });

  check("the clock can be switched while a record is on its way", function () {
    switchWhileSending(SWITCH_ROUNDS);
  });

  check("send never waits", function () {
    for (let turn = 0; turn < FLOOD_PROBES; turn++) {
      const before = hal.now();
      sendProbe();
      expectBetween(hal.now() - before, 0, soon(topSpeed), "it took");
    }
    idleThen(hal.now() + FLOOD_SECONDS, 0, function () {
      expect(sendProbe(), "the link never caught up");
    });
  });
}

/** The idles grow from far too short for a record to long enough. */
function switchWhileSending(roundsLeft: number): void {
  expect(sendProbe(), "a record was refused");
  idleThen(hal.now() + 0.02 * (1 + SWITCH_ROUNDS - roundsLeft), roundsLeft % 2 ? topSpeed : 0, function () {
    for (let speed = 0; speed <= topSpeed; speed++) hal.setSpeed(speed);
    if (roundsLeft > 1) switchWhileSending(roundsLeft - 1);
    else idleThen(hal.now() + FLOOD_SECONDS / 4, topSpeed, function () {});
  });
}
