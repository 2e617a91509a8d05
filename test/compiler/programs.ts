import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";
import { uniformInt } from "pure-rand/distribution/uniformInt";

/** A random module that exports `main(log)`. It always ends: every loop and call spends from one budget. */
export function randomProgram(seed) {
  const random = xoroshiro128plus(seed);
  random.jump();
  const upTo = (most) => uniformInt(random, 0, most);
  const pick = (choices) => choices[upTo(choices.length - 1)];
  const FUNCTIONS = 3;
  const QUIRKS_EACH = 5;
  let names = 0;

  const place = (scope) =>
    pick([...scope.variables, ...scope.variables, "shared", "box.value", `cells[${upTo(2)}]`]);

  /** What Espruino gets wrong by itself. Each takes numbers and gives one. A program draws a few, to fit on a Pico. */
  const QUIRKS = [
    (n) => `last(${n()} & 1, ${n()})`,
    (n) => `tail(${n()}, ${n()}, ${n()}).length`,
    (n) => `(bump(${n()}), shared)`,
    (n) => `(Number((${n()} & 7) + ".5\\r") * 2 + parseFloat("01" + (${n()} & 7)))`,
    (n) => `Math.floor(Math.sqrt((${n()} & 15) ** 2))`,
    (n) => `(Math.ceil(2 ** -(${n()} & 3) * 8) + Number(0.3 === (${n()} & 3) / 10))`,
    (n) => `Math.round((Math.atan(${n()} & 3) + Math.cos(${n()} & 3)) * 1e6)`,
    (n) => `(crate.size = ${n()}, crate.size + Crate.unit)`,
    (n) => `new Counted(...[${n()}, ${n()}].slice(${n()} & 1)).count`,
    (n) => `keysOf(new Counted(${n()})).length`,
    (n) => `new Uint8Array([${n()}, ${n()}]).slice(1).fill(300)[0]`,
    (n) => `turnsOfThinned(${n()} & 3)`,
    (n) => `((${n()} & 1 ? "ab" : "xx").match(/x/g) || "none").length`,
    (n) => `("abc".replace(/b/, "[$&]") + /(a(b))c/.exec("abc")[1 + (${n()} & 1)] + /[/]/.test("/")).length`,
    (n) => `Math.max(...new Array(300).fill(${n()}))`,
    (n) => `new Date(new Date(${n()} & 255)).getTime()`,
    (n) => `(${n()} & 1 ? [1, , 2].length : 0)`,
    (n) => `JSON.stringify({ get a() { return spin(shared); }, b: ${n()} & 7 }).length`,
    (n) => `(\`\${both}\`.length + ${n()})`,
    (n) => `commands.reset(${n()})`,
  ];
  const quirks = Array.from(
    { length: QUIRKS_EACH },
    (_, index) => QUIRKS[(seed * QUIRKS_EACH + index) % QUIRKS.length],
  );

  function value(scope, depth) {
    if (depth <= 0) return pick([() => String(upTo(9)), () => place(scope), () => place(scope)])();
    const inner = () => value(scope, depth - 1 - upTo(1));
    const call = () => `f${upTo(FUNCTIONS - 1)}(${inner()}${upTo(1) ? `, ${inner()}` : ""})`;
    return pick([
      call,
      () => pick(quirks)(inner),
      () => pick(quirks)(inner),
      () => `spin(${inner()})`,
      () => `spin(${inner()})`,
      () => `((${inner()} ${pick(["+", "-", "*", "^", "<<"])} ${inner()}) & 255)`,
      () => `(${inner()} ${pick(["&&", "||"])} ${inner()})`,
      () => `(${inner()} < ${inner()} ? ${inner()} : ${inner()})`,
      () => `(${place(scope)} ${pick(["=", "+=", "^=", "||="])} ${inner()})`,
      () => `(cells[${inner()} & 3] ${pick(["=", "-="])} ${inner()})`,
      () => `${place(scope)}${pick(["++", "--"])}`,
      () => `box.add(${inner()})`,
      () => `new Box(${inner()}).twice`,
      () => `[${inner()}, ${inner()}].${pick(["reduce((p, q) => p + spin(q))", "map((p) => spin(p))[1]"])}`,
      () => `({ p: ${inner()}, q: ${inner()} }).${pick(["p", "q"])}`,
      () => `(() => { ${body({ ...scope, loops: [], breaks: [] }, depth - 2)} return ${inner()}; })()`,
    ])();
  }

  function body(scope, depth) {
    const name = `v${names++}`;
    const inside = { ...scope, variables: [...scope.variables, name] };
    return `let ${name} = ${value(scope, upTo(1))};\n${Array.from({ length: 1 + upTo(1) }, () => statement(inside, depth)).join("\n")}`;
  }

  function statement(scope, depth) {
    const some = () => value(scope, 1 + upTo(1));
    const jumps = [`return ${some()}`, `throw ${some()}`, ...scope.breaks, ...scope.loops];
    if (depth <= 0)
      return pick([
        () => `log(${some()});`,
        () => `log(${some()});`,
        () => `${some()};`,
        () => `if (${some()} & 1) ${pick(jumps)};`,
      ])();

    const name = `n${names++}`;
    const nested = (changes = {}) => `{ ${body({ ...scope, ...changes }, depth - 1 - upTo(1))} }`;
    const loopBody = (variables = scope.variables) =>
      nested({
        variables,
        loops: [...scope.loops, "continue", `continue ${name}`],
        breaks: [...scope.breaks, "break", `break ${name}`],
      });
    const caseBody = () =>
      `${nested({ breaks: [...scope.breaks, "break"] })} ${pick(["break;", "break;", ""])}`;
    const handler = () =>
      `catch (e${name}) { log(e${name}); ${nested({ variables: [...scope.variables, `e${name}`] })} }`;
    return pick([
      () => `if (${some()} & 1) ${nested()} ${upTo(1) ? `else ${nested()}` : ""}`,
      () =>
        `${name}: for (let i = 0; fuel-- > 0 && i < 3; i += ${pick(["1", "spin(1)"])}) ${loopBody([...scope.variables, "i"])}`,
      () =>
        `${name}: for (let i${name} of [${some()}, ${some()}]) ${loopBody([...scope.variables, `i${name}`])}`,
      () => `${name}: while (fuel-- > 0 && ${some()} & 3) ${loopBody()}`,
      () => `${name}: do ${loopBody()} while (fuel-- > 0 && ${some()} & 1);`,
      () =>
        `for (let k = 0; k < (shared & 7); k++) ${pick([`cells[0] ^= k;`, `if (k === cells[1]) ${pick(["break", "continue"])}; else cells[2]++;`])}`,
      () => `${name}: ${nested({ breaks: [...scope.breaks, `break ${name}`] })}`,
      () => {
        const cases = [`case 0: ${caseBody()}`, `case 1: case spin(2): ${caseBody()}`];
        cases.splice(upTo(2), 0, upTo(2) ? `default: ${caseBody()}` : "");
        return `switch (${some()} & 3) { ${cases.join("\n")} }`;
      },
      () => `try ${nested()} ${handler()}`,
      () => `try ${nested()} ${upTo(1) ? handler() : ""} finally ${nested()}`,
    ])();
  }

  const functions = Array.from({ length: FUNCTIONS }, (_, index) => {
    const scope = { variables: ["a", "b"], loops: [], breaks: [] };
    return `function f${index}(a, b = spin(a)) {
      if (calls-- <= 0) return a;
      ${body(scope, 2)}
      return ${value(scope, 1)};
    }`;
  });
  return `// @ts-nocheck
let log, fuel, calls, shared, cells, box;
function spin(n) { let i = 0; while (i < (n & 3)) i++; return i; }
class Box {
  constructor(value) { this.value = spin(value); }
  add(n) { return (this.value += spin(n)); }
  get twice() { return 2 * spin(this.value); }
}
class Sized { get size() { return spin(this.n) + 1; } set size(n) { this.n = n; } static get unit() { return 4; } }
class Crate extends Sized { get size() { return super.size * 2; } set size(n) { super.size = n + 1; } }
function Counted() { this.count = arguments.length; }
Counted.prototype.gain = 3;
const crate = new Crate(), both = { toString: () => "text", valueOf: () => 0 }, commands = {};
commands[["reset"][0]] = spin;
function last(depth, ...tags) { return depth ? last(depth - 1, spin(tags[0])) : tags[0]; }
function tail() { return Array.prototype.slice.call(arguments, 1 + spin(arguments[0] & 1)); }
function bump(n) { shared += spin(n); return; }
function keysOf(object) { const keys = []; for (const key in object) keys.push(key); return keys; }
function turnsOfThinned(step) {
  const set = new Set([0, 1, 2, 3, 4, 5]);
  let turns = 0;
  for (const k of set) { set.delete(k); set.delete(k + step); turns++; }
  return turns;
}
${functions.join("\n")}
export function main(output) {
  log = output; shared = 5; cells = [1, 2, 3, 4]; box = new Box(1);
  for (const f of [f0, f1, f2]) {
    fuel = 6; calls = 3;
    try { log(f(${upTo(9)})); } catch (thrown) { log(["threw", thrown]); }
  }
  log([${quirks.map((quirk) => quirk(() => `spin(${upTo(9)})`)).join(", ")}]);
  log([shared, cells, box.value]);
}`;
}
