/**
 * Writes a random program twice: in the subset, and in JavaScript that spells out the 32-bit arithmetic.
 * Each piece of code is the pair [subset, reference].
 */
import { uniformInt } from "pure-rand/distribution/uniformInt";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";

const INTS = [
  0, 1, 2, 3, 4, 7, 8, 31, 32, 100, 255, 256, 1020, 4095, 4096, 0xffff, 0x10000, 0xff00ff, 0x12345678,
  0x7fffffff, -1, -2, -8, -200, -256, -4097, -0x80000000,
];
const FLOATS = [0.5, -0.5, 1.5, 0.25, 2.75, 1000.125, -31.5, Math.fround(0.1), Math.fround(1e-7), 2 ** 40];
const ARRAYS = { Uint8Array: "int", Uint16Array: "int", Int32Array: "int", Float32Array: "number" };
const TYPES = ["int", "int", "number", "boolean"];

const HELPERS = `
  const f = Math.fround;
  const toInt = (x) => Math.max(-(2 ** 31), Math.min(2 ** 31 - 1, x)) | 0;
  const min = (a, b) => (b < a ? b : a), max = (a, b) => (b > a ? b : a);
  const floor = (x) => Math.floor(x) + 0, ceil = (x) => -floor(-x), round = (x) => Math.round(x) + 0;`;

/** Joins pairs and plain text into a pair. */
function both(texts, ...parts) {
  const side = (index) =>
    String.raw({ raw: texts }, ...parts.map((part) => (Array.isArray(part) ? part[index] : part)));
  return [side(0), side(1)];
}
const joined = (pairs, separator) => [0, 1].map((side) => pairs.map((pair) => pair[side]).join(separator));
const typed = (type) => [`: ${type}`, ""];
const wrapped = ([subset, reference]) => [subset, `(${reference} | 0)`];
const same = (text) => [text, text];

export function randomProgram(seed) {
  const generator = xoroshiro128plus(seed);
  const below = (count) => uniformInt(generator, 0, count - 1);
  const pick = (list) => list[below(list.length)];
  const some = (least, most, make) =>
    Array.from({ length: least + below(most - least + 1) }, (_, index) => make(index));
  let names = 0;
  const variable = (type) => ({ name: `v${names++}`, type });

  const globals = [...TYPES, ...some(0, 40, () => pick(TYPES))].map(variable);
  const arrays = [...Object.keys(ARRAYS), ...some(0, 3, () => pick(Object.keys(ARRAYS)))].map((kind) => ({
    ...variable(ARRAYS[kind]),
    kind,
    length: pick([8, 8, 8, 300, 1100]),
  }));
  const functions = [];
  let scope = [];

  const constant = (type) =>
    same(`(${pick(type === "int" ? INTS : type === "number" ? FLOATS : [true, false])})`);
  const named = (type, isWritten) => {
    const locals = scope.filter((each) => each.type === type && !(isWritten && each.isFixed));
    return same(pick(locals.length && below(4) ? locals : globals.filter((each) => each.type === type)).name);
  };
  const element = (type, depth) => {
    const { name, length, kind } = pick(arrays.filter((each) => each.type === type));
    const twin = pick(arrays.filter((each) => each.kind === kind));
    if (!below(5))
      return both`(${value("boolean", depth)} ? ${name} : ${twin.name})[${value("int", depth)} & 7]`;
    return below(3)
      ? both`${name}[(${value("int", depth)} & 3) + ${below(length - 3)}]`
      : same(`${name}[${below(length)}]`);
  };
  const place = (type, depth) => (type !== "boolean" && !below(4) ? element(type, depth) : named(type, true));
  const operand = (type, depth) => (below(3) ? value(type, depth) : constant(type));
  const callOf = (callee, depth) => {
    const twin = pick(functions.filter(({ shape }) => shape === callee.shape));
    const target = below(4) ? callee.name : both`(${value("boolean", 0)} ? ${callee.name} : ${twin.name})`;
    return both`${target}(${joined(
      callee.parameters.map(({ type }) => operand(type, depth)),
      ", ",
    )})`;
  };

  const forms = {
    int: (a, b, depth) => [
      () => wrapped(both`(${a()} ${pick(["+", "-", "&", "|", "^", "<<", ">>"])} ${b()})`),
      () => wrapped(both`(${b()} ${pick(["+", "-", "&", "<<"])} ${a()})`),
      () => wrapped(both`(${a()} % (${b()} || 3))`),
      () => both`((${a()} >>> ${b()}) | 0)`,
      () => both`${["(", "Math.imul("]}${a()}${[" * ", ", "]}${b()})`,
      () => both`((${a()} / ${b()}) | 0)`,
      () => both`(${pick(["~", "-"])}${a()} | 0)`,
      () => both`${["Math.", ""]}${pick(["min", "max"])}(${a()}, ${b()})`,
      () => both`(Math.${pick(["abs", "clz32"])}(${a()}) | 0)`,
      () => both`${["(", "toInt("]}${value("number", depth)}${[" | 0)", ")"]}`,
      () => both`(${a()} ${pick(["||", "&&"])} ${b()})`,
    ],
    number: (a, b, depth) => [
      ...["+", "-", "*"].map((op) => () => both`${["", "f"]}(${a()} ${op} ${b()})`),
      // The sign of a zero is not kept, so nothing is divided by one.
      () => both`${["", "f"]}(${b()} / (${a()} || 0.5))`,
      () => both`${["", "f"]}(${a()} ${pick(["+", "*"])} ${["", "f"]}(${value("int", depth)}))`,
      () => both`${["", "f"]}(${a()} / ${pick([2, 3, 0.25])})`,
      () => both`${pick(["-", "Math.abs"])}(${a()})`.map((text) => `(${text})`),
      () => both`${["Math.", ""]}${pick(["min", "max"])}(${a()}, ${b()})`,
      () => both`${["Math.", ""]}${pick(["floor", "ceil", "round"])}(${a()})`,
    ],
    boolean: (a, b, depth) => [
      ...["int", "int", "number"].map(
        (type) => () =>
          both`(${value(type, depth)} ${pick(["<", "<=", ">", ">=", "===", "!=="])} ${operand(type, depth)})`,
      ),
      () => both`(!${value(pick(TYPES), depth)})`,
      () => both`(${a()} ${pick(["||", "&&", "==="])} ${a()})`,
    ],
  };

  /** Never a constant, since those are folded in double precision. */
  function value(type, outerDepth) {
    const depth = outerDepth - 1;
    if (depth < 0 || !below(6)) return named(type, false);
    const callees = functions.filter(({ result }) => result === type);
    const choice = below(14);
    if (choice === 0)
      return both`(${value(pick(TYPES), depth)} ? ${value(type, depth)} : ${operand(type, depth)})`;
    if (choice === 1 && callees.length) return callOf(pick(callees), depth);
    if (choice === 2) return both`(${place(type, depth)} = ${value(type, depth)})`;
    if (choice < 5 && type !== "boolean") return element(type, depth);
    return pick(
      forms[type](
        () => value(type, depth),
        () => operand(type, depth),
        depth,
      ),
    )();
  }

  function block(depth, result, isInLoop, most = 4) {
    const outer = scope;
    const body = joined(
      some(1, most, () => statement(depth, result, isInLoop)),
      "\n",
    );
    scope = outer;
    return body;
  }

  function loop(depth, result) {
    const counter = { ...variable("int"), isFixed: true };
    const { name } = counter;
    const turns = below(2) ? same(String(below(4))) : both`(${value("int", 1)} & 3)`;
    const outer = scope;
    scope = [...scope, counter];
    const body = block(depth, result, true);
    scope = outer;
    return pick([
      both`for (let ${name} = ${turns}; ${name}--; ) {\n${body}\n}`,
      both`for (let ${name} = 0; ${name} < ${turns}; ${name}++) {\n${body}\n}`,
      both`{ let ${name} = ${turns}; do {\n${body}\n} while (--${name} > 0); }`,
      both`{ let ${name} = 0; while (++${name} <= 3 && ${value("boolean", 1)}) {\n${body}\n} }`,
    ]);
  }

  function statement(depth, result, isInLoop) {
    const type = pick(TYPES);
    const choice = below(depth ? 13 : 9);
    if (choice < 3) {
      const initial = operand(type, 2);
      scope = [...scope, variable(type)];
      return both`let ${scope.at(-1).name}${typed(type)} = ${initial};`;
    }
    if (choice < 6) return both`${place(type, 1)} = ${operand(type, 3)};`;
    if (choice === 6)
      return both`${place("int", 1)} ${pick(["|=", "&=", "^=", "<<="])} ${operand("int", 2)};`;
    if (choice === 7)
      return functions.length
        ? both`${callOf(pick(functions), 1)};`
        : both`${pick(arrays.filter((each) => each.type === "int")).name}.fill(${value("int", 1)});`;
    if (choice === 8)
      return both`if (${value(type, 2)}) ${isInLoop ? pick(["break", "continue"]) : both`return ${result === "void" ? "" : operand(result, 1)}`};`;
    if (choice > 10) return loop(depth - 1, result);
    const otherwise = below(2) ? both` else {\n${block(depth - 1, result, isInLoop)}\n}` : "";
    return both`if (${value(type, 2)}) {\n${block(depth - 1, result, isInLoop)}\n}${otherwise}`;
  }

  function define(name, types, result, prefix = "") {
    const parameters = types.map(variable);
    scope = parameters;
    const body = joined(
      some(0, pick([1, 4, 25]), () => statement(2, result, false)),
      "\n",
    );
    // All the variables are used at the end, so they compete for the registers.
    const uses = scope
      .filter(() => below(3))
      .map(
        ({ name, type }) =>
          both`${type === "boolean" ? same(pick(globals.filter((each) => each.type === type)).name) : element(type, 0)} = ${name};`,
      );
    const last = result === "void" ? "" : both`return ${value(result, 2)};`;
    functions.push({ name, parameters, result, shape: `${types} ${result}` });
    const list = joined(
      parameters.map(({ name, type }) => both`${name}${typed(type)}`),
      ", ",
    );
    return both`${[prefix, ""]}function ${name}(${list})${typed(result)} {\n${body}\n${joined(uses, "\n")}\n${last}\n}`;
  }

  const shapes = some(1, 4, () => [some(0, pick([2, 9]), () => pick(TYPES)), pick([...TYPES, "void"])]);
  const observed = [...globals, ...arrays].filter(() => below(4));
  const exported = (each) => [observed.includes(each) ? "export " : "", ""];
  const [source, reference] = joined(
    [
      ...globals.map(
        (each) => both`${exported(each)}let ${each.name}${typed(each.type)} = ${constant(each.type)};`,
      ),
      ...arrays.map((each) => both`${exported(each)}const ${each.name} = new ${each.kind}(${each.length});`),
      ...some(0, 6, (index) => define(`f${index}`, ...pick(shapes))),
      ...["start", "main"].map((name) => define(name, ["int", "int", "number"], "int", "export ")),
    ],
    "\n",
  );
  const state = `() => ({ ${observed.map(({ name }) => name)} })`;
  return {
    source,
    observed,
    reference: new Function(`${HELPERS}\n${reference}\nreturn { start, main, state: ${state} };`)(),
  };
}
