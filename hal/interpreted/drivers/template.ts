/**
 * A blank driver. Copy it, fill in each function as `../driver.ts` says, and list the copy.
 * docs/internals/porting.md has the steps.
 */

function unwritten(name: string): never {
  throw new Error("This driver has no " + name + " yet");
}

export function start(): void {
  unwritten("start");
}

export function now(): number {
  return unwritten("now");
}

export function lapCycles(): number {
  return unwritten("lapCycles");
}

export function moveEpoch(): void {
  unwritten("moveEpoch");
}

export function setCalendar(): void {
  unwritten("setCalendar");
}

export function switchTo(): void {
  unwritten("switchTo");
}
