/** A value change dump (IEEE 1364, chapter 18), for PulseView and GTKWave. */

/** Fine enough for a bus in software. PulseView holds a sample for each, so finer would not open. */
export const TICK_SECONDS = 100e-9;

export type Change = [seconds: number, value: number];

export interface Trace {
  name: string;
  /** PulseView shows only wires. */
  kind: "wire" | "real";
  /** In the order of time. It is 0 until the first. */
  changes: Iterable<Change>;
}

/** From `from` until `until`, with `from` as its time 0. */
export function* vcdText(traces: Trace[], from: number, until: number): Generator<string> {
  const tickOf = (seconds: number): number => Math.max(0, Math.round((seconds - from) / TICK_SECONDS));
  const names = new Set<string>();
  yield "$version espruino-dvs $end\n$timescale 100 ns $end\n$scope module board $end\n";
  const cursors = traces.map(({ kind, changes }, index) => {
    const rest = changes[Symbol.iterator]();
    return {
      kind,
      code: codeOf(index),
      rest,
      next: rest.next().value as Change | undefined,
      value: 0,
      shown: NaN,
    };
  });
  for (const [index, { name, kind }] of traces.entries()) {
    let word = name.replace(/\W/g, "_");
    while (names.has(word)) word += "_";
    names.add(word);
    yield `$var ${kind} ${kind === "wire" ? 1 : 64} ${codeOf(index)} ${word} $end\n`;
  }
  yield "$upscope $end\n$enddefinitions $end\n";
  const lastTick = Math.max(1, tickOf(until));
  for (let tick = 0, nextTick; tick < lastTick; tick = nextTick) {
    let lines = "";
    nextTick = lastTick;
    for (const cursor of cursors) {
      for (; cursor.next && tickOf(cursor.next[0]) <= tick; cursor.next = cursor.rest.next().value)
        cursor.value = cursor.next[1];
      if (cursor.next) nextTick = Math.min(nextTick, tickOf(cursor.next[0]));
      if (cursor.value === cursor.shown) continue;
      const { value, code } = cursor;
      cursor.shown = value;
      lines += cursor.kind === "wire" ? `${value}${code}\n` : `r${Number(value.toPrecision(6))} ${code}\n`;
    }
    if (lines) yield `#${tick}\n${lines}`;
  }
  yield `#${lastTick}\n`;
}

function codeOf(index: number): string {
  return `s${index.toString(36)}`;
}
