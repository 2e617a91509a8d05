/** Programs that between them use all that is compiled. Each runs for three frames, and leaves nothing interpreted but what it names. */
import type { Program } from "../../harness/compiled";

export const PROGRAMS: Record<string, string | (Program & { stayed?: string[] })> = {
  "overflow, -0 and NaN": `
    let big = 2147483646, zero = 0;
    function run(frame) {
      big++; see(big); see(big * big); see(big + 1 | 0); see(-big - 5); see(big >>> 0);
      see(zero * -frame); see(-zero); see(-frame % 1); see(zero / zero); see(1 / (zero * -1)); see(Math.round(-0.2 * frame));
      see(Math.max(-zero, zero)); see(Math.min(zero, -zero)); see(frame / 2); see(7 % zero); see(-2147483648 / (frame - 2) | 0);
    }`,
  "an index out of range": `
    const bytes = new Uint8Array([1, 2, 3]), reals = new Float32Array(3), clamped = new Uint8ClampedArray(1);
    function run(frame) {
      for (const index of [-1, 0, 0.5, 2, 3, -0, 4294967296, NaN]) {
        bytes[index] = 300 + frame; reals[index] = 0.1;
        see(bytes[index]); see(bytes[index] + 1); see(bytes[index] | 0); see(reals[index]); see(reals[index] === undefined);
      }
      for (const value of [0.5, 1.5, 254.5, -3, 300, NaN]) { clamped[0] = value; see(clamped[0]); }
    }`,
  "sums that a loop's turns bound, at the edge of an int": `
    const words = new Int32Array(4).fill(2147483647), halves = new Uint16Array(4).fill(65535);
    function run(frame) {
      let fits = 2147483647 - 4 * 65535, beyond = fits + 1, down = -2147483647, count = 0, wide = 0;
      for (let i = 0; i < 4; i++) { fits += halves[i]; beyond = halves[i] + beyond; if (i >= frame) down--; wide += words[i]; }
      for (let i = 0; i < 3; i++) for (let j = 4; j > 0; j -= 2) if (j > frame) count += 357913942;
      see(fits); see(beyond); see(down); see(count); see(wide);
    }`,
  "control flow": `
    function grade(n) { switch (n) { case 0: case 1: return 10; case 2: n += 5; default: n *= 2; break; case 9: n = -1; } return n; }
    function run(frame) {
      let sum = 0, k = 0;
      outer: for (let i = 0; i < 5; i++) for (let j = 0; ; j++) { if (j > i) continue outer; if (i + j > 6) break outer; sum += grade(i + j + frame); }
      do k += 3; while (k < sum);
      while (k > 1) k >>= 1;
      see(sum); see(k); see(frame && sum || null); see(!frame); see(frame > 0 === true);
    }`,
  recursion: `
    const fib = (n) => (n < 2 ? n : fib(n - 1) + fib(n - 2));
    function even(n) { return n === 0 || odd(n - 1); }
    function odd(n) { return n !== 0 && even(n - 1); }
    function total(node) { return node ? node.value + total(node.left) + total(node.right) : 0; }
    const tree = { value: 1, left: { value: 2.5, left: null, right: { value: 4 } } };
    function run(frame) { see(fib(8 + frame)); see(even(30 + frame)); see(total(tree)); }`,
  "typed arrays as arguments, in fields and over one buffer": `
    const buffer = new ArrayBuffer(24), words = new Int32Array(buffer), halves = new Int16Array(buffer, 4, 4), view = new DataView(buffer);
    const tail = words.subarray(2);
    let [front, back] = [new Float32Array(3), new Float32Array([1, 2, 3])];
    const holder = { data: new Uint16Array(5).fill(7) };
    function sum(list) { let total = 0; for (const item of list) total += item; return total; }
    function run(frame) {
      words.fill(frame - 2); halves[1] = 0x1234; tail[3] = 9;
      view.setFloat32(1, 1.5 + frame); view.setInt16(9, -2, true);
      see(sum(words)); see(sum(halves)); see(sum(tail)); see(view.getFloat32(1)); see(view.getUint16(9)); see(view.getFloat64(0, true));
      const spare = front; front = back; back = spare;
      front[0] += 0.1; see(sum(front)); see(front === back); see(sum(holder.data));
      const local = new Int8Array(2); local[0] = 200 + frame; local[-1] = 1; see(local[0]); see(local[2]); see(local[-1]); see(local[0.5]);
      see(view.getInt32(20 + frame));
    }`,
  "plain arrays": `
    const history = new Array(4).fill(0), table = [3, 1.5, 4], queue = [];
    const balls = [0, 1, 2].map((i) => ({ x: i, speed: 0.5 * i }));
    let at = 0;
    const pair = (x) => [x, -x];
    function run(frame) {
      history[at] = frame + 0.25; at = (at + 1) % history.length;
      queue.push(frame, 7); see(queue.shift()); queue[queue.length + 1] = 2; see(queue.length); see(queue[queue.length - 2]);
      let sum = 0;
      for (const item of history) sum += item * table[frame];
      for (const ball of balls) { ball.x += ball.speed; sum += ball.x; }
      const [a, b] = pair(sum);
      see(a); see(b); see(table[3]);
      if (frame === 2) queue.length = 1;
      see(queue.length);
    }`,
  "a plain array with negative indices": `
    const weights = [], marks = [0], counts = [0, 0, 0], keys = new Float32Array([1, -1, 0.5, NaN, -0, 4]);
    for (let i = -1; i <= 1; i++) weights[i] = i + 2.5;
    function run(frame) { marks[-1] = frame; see(weights[frame - 1]); see(marks[frame - 1]); see(marks.length);
      for (const key of keys) { counts[key] = (counts[key] || 0) + frame + 0.5; see(counts[key]); see(counts[key - 1]); }
      counts[frame > 0] = 7; see(counts[true]); see(counts.pop()); see(counts[4]); see(counts.length); }`,
  "classes and objects": `
    class Filter {
      static count = 0;
      constructor(gain, size) { this.gain = gain; this.state = 0; this.taps = new Float32Array(size); Filter.count++; }
      step(x) { this.taps[0] = x; return (this.state += this.gain * (this.taps[0] - this.state)); }
    }
    class Limited extends Filter {
      constructor() { super(0.5, 2); this.limit = 1; }
      step(x) { return Math.min(this.limit, super.step(x)); }
    }
    const slow = new Filter(0.1, 4), filters = [new Filter(0.9, 1), new Limited()];
    const counter = { count: 0, last: undefined, add(n) { if (this.last === undefined) this.last = n; this.count += n; return this; } };
    function run(frame) {
      see(slow.step(frame + 0.3));
      for (const filter of filters) see(filter.step(frame * 1.7));
      see(counter.add(frame).add(2).count); see(counter.last); see(Filter.count); see(counter.missing);
      counter.fresh = frame; see(counter.fresh);
    }`,
  "objects and arrays that move into records": `
    class Spark { y = 0.5; hits = 0; constructor(x) { this.x = x; this.name = "s" + x; } move(dt) { this.y -= dt; if (this.y < 0) { this.y = 1; this.hits++; } } }
    const sparks = Array.from({ length: 3 }, (_, i) => new Spark(i)), ring = [0, 0], stack = [], grid = [[1, 2], [3, 4.5]];
    const chain = { value: 1, next: { value: 2, next: { value: 3, next: null } } }, buffers = [new Int8Array(2), new Int8Array([5, 6])];
    let best = sparks[0], at = 0;
    function run(frame) {
      for (const spark of sparks) { spark.move(0.3 * (spark.x + 1)); if (spark.y > best.y) best = spark; }
      see(best.x); see(best.name); see(best.hits); see(best === sparks[1]); see(sparks[frame + 1] === undefined);
      ring[at] = frame + 0.5; at += 3; see(ring.length); see(ring[2]); see(ring[3]); see(ring[-1]);
      for (let i = 0; i < 5; i++) stack.push(i * frame);
      see(stack.pop() + stack.pop()); see(stack.length);
      grid[frame & 1][1] *= grid[0][0] + 1; see(grid[0][1] + grid[1][1]); see(buffers[frame & 1][1]++);
      let sum = 0;
      for (let link = chain; link !== null; link = link.next) sum += link.value++;
      see(sum); see(sparks[frame + 1].y);
    }`,
  "a test that is used twice": `
    function pick(a, b) { const isUp = a < b; const x = isUp ? 1 : 0; if (isUp) see(x); return isUp; }
    function run(frame) { see(pick(frame, 1)); }`,
  "tables that the top level makes without new": `
    const squares = new Uint8Array(5).map((_, i) => i * i * 20), halves = Float32Array.from([1, 2, 3], (x) => x / 2);
    const few = Int16Array.of(7, -7), tail = squares.slice(2), counted = Uint8Array.from({ length: 3 }, (_, i) => 100 * i);
    function run(frame) { tail[0]++; see(squares[frame + 2]); see(halves[frame]); see(few[frame]); see(tail[frame]); see(counted[frame]); }`,
  "a sum of whole numbers and fractions": `
    const row = [1, 0.5, 2147483647];
    function run(frame) { let sum = 0; for (let i = 0; i < 3; i++) sum += row[i] * frame; see(sum); see(sum | 0); }`,
  "strings and other values pass through": `
    let label = "a", log = { text: "x" }, last = null;
    const pick = (a, b, first) => (first ? a : b);
    function append() { log.text += "y"; }
    const steps = [append].concat([]);
    function run(frame) {
      const before = log.text;
      steps[0]();
      label = label + frame;
      let previous = "none", current = "start";
      for (let i = 0; i < 3; i++) { previous = current; current = label + i; }
      see(before); see(log.text); see(previous); see(label.length); see(label === "a0"); see(label < "a1"); see(label[1] * 2); see("5" == frame + 4);
      see(pick(log, frame, frame > 0) === log); see(last); last = pick(1.5, label, frame); see(typeof last); see(last + 1); see(\`\${frame} of \${label}\`);
    }`,
  "tests of a type, and a library that looks where it is": {
    files: {
      "sum.js": `(function (make) {
          if (typeof NO_EXPORTS !== "undefined") make({});
          else if (typeof exports === "object") make(exports);
          else define(function () { make({}); });
        })(function (library) { var table = new Uint8Array([3, 4]); library.sum = function (at) { return table[at] + table[0]; }; });`,
    },
    source: `
      const library = require("./sum.js"), things = [1.5, "text", true, null, undefined, {}, run, 7];
      function describe(x) {
        if (typeof x === "number") return x + 1;
        return "string" == typeof x ? 1 : typeof x !== "object" ? (typeof x === "function") + 2 * (typeof x === "boolean") : x === null;
      }
      function run(frame) { for (const thing of things) see(describe(thing)); see(library.sum(frame)); }`,
  },
  "functions as values": `
    const square = (x) => x * x, negate = (x) => -x;
    const { abs, PI } = Math;
    let chosen = square;
    function twice(f, x) { return f(f(x)); }
    function withDefault(x, scale = 2) { return x * scale; }
    function run(frame) {
      see(twice(square, frame + 1.5)); see(twice(negate, frame)); see(chosen(3)); chosen = chosen === square ? negate : square;
      see(abs(-frame) * PI); see(withDefault(frame)); see(withDefault(frame, 0.5)); see(square.call(null, 4));
    }`,
  "a closure that uses a module's variables": {
    files: {
      "modules/Queue.js": `
        var waiting = [], scale = 3, total = 0;
        function scaled(x) { return x * scale; }
        exports.add = function (count) { for (var i = 0; i < count; i++) total += i; waiting.push(function () { return scaled(total); }); return waiting; };`,
    },
    source: 'const queue = require("Queue"); function run(frame) { see(queue.add(frame + 2)[0]()); }',
    stayed: ["a function"],
  },
  "a module of Espruino's kind": {
    files: {
      "modules/Sensor.js": `
        var SCALE = { low: 0.5 }, readings = 0;
        function Sensor(bus) { this.bus = bus; this.offset = 3; }
        Sensor.prototype.raw = function () { var d = this.bus.read(2), x = (d[0] << 8) | d[1]; readings++; return x >= 32768 ? x - 65536 : x; };
        Sensor.prototype.read = function () { return [this.raw() * SCALE.low + this.offset, readings]; };
        exports.connect = function (bus) { return new Sensor(bus); };`,
    },
    source: `
      const bytes = new Uint8Array([200, 5]), sensor = require("Sensor").connect({ read: () => bytes });
      function run(frame) { bytes[1] += frame; const [value, count] = sensor.read(); see(value); see(count); }`,
  },
  "an untyped program, whose variables the console could assign": {
    isEntry: true,
    source: `
      var N = 8, gain = 2, on = true, buffer = new Int16Array(N), state = { sum: 0 }, name;
      function fill(step) { for (var i = 0; i < N; i++) buffer[i] = i * step * gain; }
      function run(frame) {
        fill(frame + 1); on = !on; name = name ? name + "!" : "n"; gain += 0.5;
        for (var i = 0; i <= N; i++) state.sum += buffer[i] || 0;
        see(state.sum); see(on); see(name); see(gain);
      }`,
  },
  "variables that are read before they are set": `
    var early = late + 1, late = 2, never;
    function peek() { return later; }
    const seen = peek();
    var later = 5;
    function run(frame) { see(early); see(seen); see(peek() + frame); see(never); }`,
  "try, catch and finally": `
    const list = [{ x: 1 }], view = new DataView(new ArrayBuffer(4));
    let closed = 0;
    function risky(n) { let sum = 0.5; for (let i = 0; i < 900; i++) sum += i; if (n === 1) throw "one"; if (n === 2) throw new Error("two"); return sum; }
    function guarded(n) { try { return risky(n); } finally { closed++; } }
    function depth(n) { try { return n ? depth(n - 1) + 1 : list[1].x; } catch (error) { if (n < 2) throw error; return 100 * n; } }
    function run(frame) {
      const before = frame * 1.5, text = "t" + frame;
      let total = 0, last = "none";
      for (let i = 0; i < 5; i++) {
        var seen;
        try {
          if (seen) total += seen;
          seen = i + 1;
          if (i === 3) continue;
          last = text + i;
          total += guarded((i + frame) % 3);
          if (i === 4) break;
        } catch (error) { see(error.message || error); see(last); total += before; }
      }
      try { try { view.getInt32(frame); } finally { see(text); } see("in range"); } catch { see("outside"); }
      see(total); see(closed); see(depth(4)); see(guarded(frame));
    }`,
  "the methods that go through a list": `
    const bytes = new Uint8Array([3, 200, 7]), reals = new Float32Array([0.5, 1.5]), gaps = [1, 2], none = [];
    gaps[4] = undefined; gaps[6] = 9;
    const twice = (x) => 2 * x;
    function run(frame) {
      let sum = 0, visits = 0;
      bytes.forEach((x, i, all) => { if (i === frame) return; let y; if (i) y = x; sum += (y ?? 100) * all.length; reals.forEach((r) => (sum += r * x)); });
      gaps.forEach(() => visits++); see(sum); see(visits);
      const scaled = bytes.map((x) => x * (frame + 1));
      see(scaled[1]); see(gaps.map(twice).length); see(gaps.map(twice)[6]); see(3 in gaps.map(twice)); see(gaps.filter((x) => x !== frame).length);
      see(reals.reduce((a, b) => a * b + frame)); see(1 + gaps.reduce((n) => n + 1, frame));
      if (bytes.some((x) => (visits++, x > 100 * frame))) see(visits);
      see(bytes.every((x) => x > 2 * frame)); see(bytes.find((x) => x > 5 * frame)); see(gaps.findIndex((x) => x === undefined));
      see(bytes.map((x) => { for (let k = 0; ; k++) if (k * k > x + frame) return k; })[1]);
      see(none.reduce((a, b) => a + b, 5)); see((frame < 2 ? gaps : none).reduce((a, b) => b));
    }`,
  "literals that are taken apart at once": `
    const order = new Int8Array([3, 1, 2]);
    function run(frame) {
      let a = frame, b = 0.5, text = "t" + frame;
      for (let i = 0; i < 3; i++) { [a, b] = [b, a + b]; [order[i], order[2 - i]] = [order[2 - i], order[0]]; }
      const point = { x: a, name: text, x: b }, pair = [a];
      a++; text += "!";
      see(a); see(point.x); see(point.name); see(order[frame]); see(pair[0]); see(pair[1]);
    }`,
  "a table by id, and what is no list": `
    const byId = [], named = [0], header = new Uint8Array([1, 2]).map((x) => x + 1);
    named[30000] = 5;
    function run(frame) {
      byId[0x18ff50e5 * (frame & 1) + frame] = frame + 1; see(byId[0x18ff50e6]); see(byId.length); see(named[30000 * frame]); see(header[frame]);
      for (const odd of ["text", { length: 2 }]) try { odd.forEach((x) => see(x)); } catch { see("no list"); }
    }`,
  "text that a closure assigns, used as a number": `
    function run(frame) {
      let text = "1", count = 0;
      const take = () => { text = frame ? "21.5\\r" : "020"; count++; };
      take(); see(text * 2); see(count);
      let line = ""; const add = (part) => { line += part; };
      ["021.5", "\\r"].forEach(add); see(line * 2); see(line > 20); see(line == 21.5);
    }`,
  "methods that are borrowed from a standard prototype": `
    const bytes = new Uint8Array([1, 2, 3]);
    function run(frame) {
      let sum = 0; for (let i = 0; i < 9; i++) sum += i * frame;
      const list = [sum, 2]; list.kind = Object.prototype.toString;
      see(list.kind()); see(Object.prototype.toString.call(frame ? list : "text")); see(Object.prototype.hasOwnProperty.call({ sum }, "sum"));
      see(Array.prototype.slice.call(bytes, frame)); see([].join.call({ length: 1, 0: "a" }, "-")); see(String.prototype.charAt.call(sum, 0));
    }`,
  "numbers as text": `
    const values = [0, -0, -0.001, 0.5, 1.005, 2.675, -1.25, 99.996, 7, -2147483648, 123456.789, 999999999.7, NaN, "12", true];
    function run(frame) {
      let line = "";
      for (let i = 0; i < 13; i++) { const x = values[i] * (frame + 1); line += [x.toFixed(2), x.toFixed(), x.toFixed(6), (i - 3).toFixed(1), ""].join(" "); if (i % 3 === 0) { see(line); line = ""; } }
      for (const i of [0, 3, 8, 9, 13, 14]) see(values[i].toString());
    }`,
  "functions inside functions": `
    function run(frame) {
      let total = 0, step = frame + 1, name = "n";
      const add = (x) => (total += x * step), pad = function (x, y) { return name + x + y; };
      function down(n) { return n ? add(n) + down(n - 1) : step; }
      add(step++); see(down(3)); see(total); see(pad(1)); see(pad(1, 2, (name = "m")));
      for (let i = 0; i < 2; i++) { const part = i * frame; add((() => part + step)()); }
      see(total); see((function (x) { return x + total; })(2));
    }`,
  "literals, and members of what the analysis does not follow": {
    isEntry: true,
    source: `
      function Wheel(size) { this.size = size; }
      Wheel.prototype.turn = function (by) { for (var i = 0; i < 3; i++) this.size += by; return this.size; };
      var wheels = [new Wheel(1), new Wheel(2)], names = { a: 1, 7: 2, "-1": 3, "07": 4 }, lists = [[1, 2], "text", new Int8Array(3), { length: "long" }, 5];
      function run(frame) {
        var made = [];
        for (var i in wheels) { see(i); made[made.length] = { size: wheels[i].turn(frame), tag: "t", one: [frame], none: [] }; }
        made[0].tag += "!"; made[0].none.push(1); see(made);
        for (i = 0; i < lists.length; i++) { see(lists[i].length); if (i < 2) see(lists[i].indexOf(i ? "x" : 2)); }
        ["a", "7", "-1", "07", "b", "0", ""].forEach(function (key) { see(names[key]); see(lists[0][key]); see(lists[1][key]); });
        lists[0][lists[0].length] = frame; lists[0][7 + frame] = 1; see(lists[0].length); see(lists[0][20]); lists[2][3] = 1; see(lists[2].length);
        see(new Date(86400000 * frame).getDay()); see(notDeclared);
      }`,
  },
  "fields that a class declares before it sets them": `
    class Base { gain; taps; early; constructor(gain) { this.seen = this.early; this.gain = gain; this.taps = new Int16Array(2); this.early = 1; } }
    class Child extends Base { offset; gain; unset; constructor() { super(2); this.offset = 0.5; } }
    const base = new Base(3), child = new Child();
    function run(frame) { for (const each of [base, child]) { each.taps[0] += frame; see(each.gain * each.taps[0]); see(each.seen); } see(child.offset); see(child.gain); see(child.unset); }`,
  "a name that nothing declares, whose value is not used":
    "function run(frame) { if (frame === 1) missing; see(frame); }",
  throws: `
    const list = [{ x: 1 }];
    function check(x) { if (x === 1) throw new Error("bad " + x); return x; }
    function run(frame) { see(check(frame)); see(list[frame].x); }`,
};

/** In these, compiled and interpreted functions call each other. With each, the functions that stay interpreted. */
export const MIXED: Record<string, [source: string, stayed?: string[]]> = {
  "getters and setters": [
    `const meter = { raw: 1, get volts() { return this.raw * 3.3; }, set volts(value) { this.raw = value / 3.3; } };
     class Line { size = 2; get length() { return this.size + 1; } }
     const line = new Line(), bytes = new Uint8Array(9);
     function run(frame) { let sum = 0; for (let i = 0; i < bytes.length; i++) sum += i * frame; meter.volts += sum; see(meter.volts); see(meter.raw); see(line.length); }`,
    ["volts", "volts", "length"],
  ],
  "closures that are made inside a function that is only called": [
    `function run(frame) {
       let base = 1, done = false; const made = [];
       [1, 2].forEach((x) => { made.push(() => x + base); see(x); see(x + 1); see(x + 2); see(x * 3); see(x * 4); });
       const next = (function () { let count = 0; return () => ++count + base; })();
       for (let i = 0; i < 2; i++) { made.push(() => (done ? i : -1)); see(i); see(i + 1); see(i + 2); see(i * 3); see(i * 4); }
       base = 100; done = true; see(next());
       for (const each of made) see(each());
       var maybe; if (frame) maybe = () => frame;
       try { see(maybe()); } catch { see("none"); }
     }`,
  ],
  "methods under names that the app works out": [
    `function List(items) { this.items = items; this.length = items.length; }
     for (const name of ["filter", "map"]) List.prototype[name] = function (each) { return this.items[name](each); };
     const list = new List([1, 2]), dates = [new Date(5), new Date(6)];
     for (const name of ["getTime"]) dates[1][name] = Math.abs.bind(null, 99);
     function run() { see(list.map((x) => x * 2)); see(list.filter((x) => x > 1)); for (const date of dates) see(date.getTime()); }`,
  ],
  "the value of a compound assignment to a setter": [
    `const dial = { get level() { return 3; }, set level(value) { this.last = value; } };
     function lower() { return (dial.level -= arguments[0]); }
     function run(frame) { let sum = 0; for (let i = 0; i < 9; i++) sum += i & frame; see(lower(sum + 2)); see(dial.last); }`,
  ],
  "closures that outlast the call that has made them": [
    `const later = [];
     function run(frame) {
       const fixed = frame * 2; let moving = 0, count = 0;
       for (let i = 0; i < 9; i++) moving += i * fixed + (i & frame) - (i >> 1) * (i % 3) + Math.abs(i - 4) * (fixed | 1);
       later.push(() => fixed + moving, () => ++count + fixed);
       moving++; see(later[later.length - 1]()); see(count);
       for (const each of later) see(each());
     }`,
    ["a function", "a function"],
  ],
  "compiled code calls a function with a closure, which shares a variable with it": [
    `let total = 0.5;
     const data = new Int32Array([1, 2, 3]);
     function spread(n) { let sum = 0; const add = (x) => { sum += x; }; for (let i = 0; i < arguments[0]; i++) { add(i); total++; } return sum; }
     function run(frame) { const text = "t" + frame; for (let i = 0; i < 3; i++) { total *= 2; data[i] += spread(60 + i) + total; } see(total); see(data[2]); see(text); }`,
    ["spread", "add"],
  ],
  "a function that is declared inside a compiled one": [
    `function run(frame) {
       function count() { return arguments.length; }
       function twice(x) { return 2 * x; }
       let sum = 0;
       for (let i = 0; i < 9; i++) sum += twice(i);
       see(count(frame, sum)); see([sum, 1].map(twice, {})[0]);
     }`,
    ["count", "twice"],
  ],
  "an interpreted task calls compiled functions, which call back": [
    `const samples = new Float32Array(40);
     function energy(list, scale, label) { let sum = 0; for (let i = 0; i < list.length; i++) sum += list[i] * slowly(scale); return label + Math.round(sum); }
     function slowly(x) { let most = 0; const raise = () => most++; while (most < arguments[0]) raise(); return most; }
     const meter = { runs: 0, fill(value) { for (let i = 0; i < samples.length; i++) samples[i] = value + i; return ++this.runs; } };
     function run(frame) { const tell = (x) => see(x + frame + arguments.length); tell(meter.fill(frame)); tell(energy(samples, 2, "e")); }`,
    ["run", "slowly", "raise", "tell"],
  ],
};
