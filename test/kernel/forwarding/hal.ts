/** A `Hal` module that hands each call on. */
declare const $hal;

export function start(ready, mustPoll) {
  return $hal.start(ready, mustPoll);
}

export function now() {
  return $hal.now();
}

export function lapCycles() {
  return $hal.lapCycles();
}

export function setSpeed(speed) {
  return $hal.setSpeed(speed);
}

export function armTimeout(at, onTimeout) {
  return $hal.armTimeout(at, onTimeout);
}

export function cancelTimeout() {
  return $hal.cancelTimeout();
}

export function idleUntil(at, speed, deep, wake) {
  return $hal.idleUntil(at, speed, deep, wake);
}

export function sendWords(kind, words, count, urgent) {
  return $hal.sendWords(kind, words, count, urgent);
}

export function send(record) {
  return $hal.send(record);
}
