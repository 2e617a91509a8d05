/** Seeded programs that mix whole numbers, fractions, booleans and undefined, with operands at the edges of each. */
import { randomStream } from "../../host-sim/world/signals";

const WHOLES = [
  0,
  0,
  1,
  1,
  -1,
  2,
  3,
  5,
  7,
  8,
  16,
  31,
  32,
  33,
  100,
  255,
  256,
  -128,
  1000,
  46341,
  65535,
  65536,
  2 ** 24,
  2 ** 24 + 1,
].concat([
  2 ** 30,
  2 ** 31 - 1,
  2 ** 31,
  -(2 ** 31),
  -(2 ** 31) - 1,
  2 ** 32 - 1,
  2 ** 32,
  1103515245,
  2 ** 53 - 1,
  2 ** 53,
]);
const FRACTIONS = [0.5, -0.5, 1.5, 2.5, -2.5, 0.1, 0.25, 1e-7, 254.5, 1e21, 3.75];
const ODD_ONES = ["-0", "NaN", "Infinity", "-Infinity", "undefined", "null", "true", "false"];
const KINDS = ["Int8", "Uint8", "Uint8Clamped", "Int16", "Uint16", "Int32", "Uint32", "Float32", "Float64"];
const ARITHMETIC = ["+", "+", "-", "-", "*", "*", "/", "%"];
const BITWISE = ["&", "|", "^", "<<", ">>", ">>>"];
const COMPARISONS = ["<", "<=", ">", ">=", "===", "!==", "==", "!="];
const MATHS = ["abs", "floor", "ceil", "round", "trunc", "sign", "sqrt", "fround", "clz32"];
const TABLE_LENGTH = 16;

/** Pairs whose sums, products and quotients fall on ties, between exponents that are far apart, and among the subnormals. */
function hardDoubles(random: () => number): number[] {
  const mantissa = (): number =>
    [1, 1 + 2 ** -52, 2 - 2 ** -52, 1.5, 1 + 2 ** -26, 1 + random()][Math.floor(6 * random())];
  const exponent = [0, 0, 23, 31, 52, -1022, -1060, 1000, -126, -140, 127][Math.floor(11 * random())];
  const signed = (size: number): number => (random() < 0.3 ? -size : size);
  return Array.from({ length: TABLE_LENGTH }, (_, at) =>
    at === 0 ? -0 : signed(mantissa() * 2 ** (at % 2 ? exponent : exponent - Math.floor(56 * random()))),
  );
}

/** With `isWhole`, no fraction comes up in it. */
export function randomProgram(seed: number, isWhole = false): string {
  const random = randomStream(seed);
  const below = (count: number): number => Math.floor(random() * count);
  const pick = <Item>(items: Item[]): Item => items[below(items.length)];
  const oneOf = (...makers: [weight: number, make: () => string][]): string => {
    let left = random() * makers.reduce((sum, [weight]) => sum + weight, 0);
    return makers.find(([weight]) => (left -= weight) < 0)![1]();
  };
  // Most real code has few fractions or none, and only then are its ranges proved.
  const [reals, odds, larges] = [
    isWhole ? 0 : pick([0, 0.3, 2]),
    pick([0, 0.2, 0.6]),
    pick([12, 20, WHOLES.length]),
  ];
  // Every third has closures, literals, and an array that stays with the interpreter.
  const rich = seed % 3 === 0 ? 0.4 : 0;
  const arrays = KINDS.filter((kind) => reals || !kind.startsWith("Float")).map((kind) => ({
    kind,
    name: `a${kind}`,
    length: pick([1, 3, 8, 16]),
  }));
  const functions: [name: string, arity: number][] = [];
  let [readable, writable, loops, serial] = [[] as string[], [] as string[], [] as string[], 0];

  const literal = (): string =>
    `(${oneOf([4, () => String(pick(WHOLES.slice(0, larges)))], [reals, () => String(pick(FRACTIONS))], [odds, () => pick(ODD_ONES)])})`;
  const index = (length: number, depth: number): string =>
    oneOf(
      [2, () => String(below(length))],
      [2, () => `${value(depth)} & ${length - 1}`],
      [2, () => pick(readable)],
      [1, () => `${value(depth)} % ${length}`],
      [1, () => value(depth)],
    );
  const element = (depth: number): string => {
    const { name, length } = pick(arrays);
    return oneOf(
      [6, () => `${name}[${index(length, depth)}]`],
      [1, () => `edges[${index(TABLE_LENGTH, depth)}]`],
    );
  };
  const test = (depth: number): string =>
    oneOf(
      [4, () => `${pick(readable)} ${pick(COMPARISONS)} ${value(depth - 1)}`],
      [2, () => `${value(depth)} ${pick(COMPARISONS)} ${value(depth)}`],
      [1, () => value(depth)],
      [
        depth > 0 ? 2 : 0,
        () => `(${test(depth - 1)}) ${pick(["&&", "||"])} ${pick(["", "!"])}(${test(depth - 1)})`,
      ],
    );
  const value = (depth: number): string => {
    const inner = (): string => value(depth - 1);
    if (depth <= 0)
      return oneOf(
        [5, () => pick(readable)],
        [3, literal],
        [reals / 2, () => `hard[${below(TABLE_LENGTH)}]`],
      );
    return `(${oneOf(
      [
        8,
        () =>
          `${inner()} ${pick(ARITHMETIC.filter((each) => reals || each !== "/" || (!isWhole && random() < 0.3)))} ${inner()}`,
      ],
      [4, () => `${inner()} ${pick(BITWISE)} ${inner()}`],
      [1, () => `(${inner()} ${pick(ARITHMETIC)} ${inner()}) ${pick(["| 0", ">>> 0"])}`],
      [1.5, () => `${pick(["-", "~", "+", "-"])} ${inner()}`],
      [1, () => pick(["thing.x", "things[1].y", `list[${index(4, 0)}]`, "list.length"])],
      [4, () => element(depth - 1)],
      [1.5, () => `Math.${pick(MATHS.filter((name) => reals || !/sqrt|fround/.test(name)))}(${inner()})`],
      [1.5, () => `Math.${pick(["min", "max", "imul"])}(${inner()}, ${inner()})`],
      [0.5, () => `Math.floor(${inner()} / ${inner()})`],
      [1.5, () => `${test(depth - 1)} ? ${inner()} : ${inner()}`],
      [odds, () => test(depth - 1)],
      [0.7, () => `${inner()} ${pick(["&&", "||", "??"])} ${inner()}`],
      [0.7, () => pick([`${pick(writable)}++`, `--${pick(writable)}`])],
      [functions.length ? 1.5 : 0, () => call(depth - 1)],
      [
        rich,
        () =>
          `${pick(["few", "list", "loose"])}.${pick(["some", "every", "find", "findIndex"])}((item) => ${seeing(["item"], () => test(depth - 1))})`,
      ],
      [
        rich,
        () =>
          `${pick(["few", "list"])}.reduce((total, item) => ${seeing(["total", "item"], inner)}${pick(["", `, ${inner()}`])})`,
      ],
      [
        rich,
        () =>
          `${pick(["few", "list"])}.${pick(["map", "filter"])}((item) => ${seeing(["item"], inner)})${pick(["[1]", ".length"])}`,
      ],
      [
        rich,
        () => pick([`{ a: ${inner()}, b: 2 }.a`, `[${inner()}][0]`, `loose[${index(4, 0)}]`, "loose.length"]),
      ],
      [2, () => value(0)],
    )})`;
  };
  const seeing = (names: string[], make: () => string): string => {
    const outer = readable;
    readable = [...readable, ...names, ...names];
    const code = make();
    readable = outer;
    return code;
  };
  /** The code of a function inside another, which no jump may leave. */
  const innerBlock = (depth: number, parameters: string[]): string => {
    const outer = loops;
    loops = [];
    const code = `{ ${block(depth, 1, parameters, true)} } if (${test(0)}) return ${value(0)}; { ${block(depth, 1, parameters, true)} } return ${value(1)};`;
    loops = outer;
    return code;
  };
  const call = (depth: number): string => {
    const [name, arity] = pick(functions);
    return `${name}(${Array.from({ length: arity }, () => value(depth)).join()})`;
  };
  const block = (depth: number, count: number, declared: string[] = [], isWritable = false): string => {
    const outer = [readable, writable];
    [readable, writable] = [
      [...readable, ...declared, ...declared],
      isWritable ? [...writable, ...declared] : [...writable],
    ];
    const code = Array.from({ length: count }, () => statement(depth)).join("\n");
    [readable, writable] = outer;
    return code;
  };
  const loop = (depth: number): string => {
    const [counter, label] = [`i${serial++}`, `l${serial++}`];
    const { name } = pick(arrays);
    const start = pick([0, 0, -2, 2 ** 31 - 3, 254]);
    const head = pick([
      `for (let ${counter} = ${start}; ${counter} < ${start + 1 + below(5)}; ${counter}++)`,
      `for (let ${counter} = 3; ${counter} >= 0; ${counter}--)`,
      `for (let ${counter} = 1; ${counter} <= 16; ${counter} *= 2)`,
      `for (let ${counter} = 0; ${counter} < ${name}.length; ${counter} += 3)`,
      `for (let ${counter} = frame; ${counter} < frame + 3; ${counter}++)`,
      `for (const ${counter} of few)`,
    ]);
    loops.push(label);
    const body = block(depth - 1, 1 + below(3), [counter]);
    loops = loops.slice(0, -1);
    return `${label}: ${head} { ${body} }`;
  };
  const statement = (depth: number): string =>
    oneOf(
      [
        3,
        () => {
          const [name, first] = [`v${serial++}`, value(2)];
          [readable, writable] = [
            [...readable, name, name],
            [...writable, name],
          ];
          return `let ${name} = ${first};`;
        },
      ],
      [4, () => `${pick(writable)} ${pick(["", "", "", "+", "+", "-", "*", "^", "%", ">>>"])}= ${value(2)};`],
      [3, () => `${element(1)} ${pick(["", "", "+", "|"])}= ${value(2)};`],
      [4, () => `log[count++ & 255] = ${value(3)};`],
      [0.5, () => `if (sights++ < 12) see(${value(2)});`],
      [
        0.3,
        () =>
          `view.set${pick(KINDS.slice(3))}(${below(9)}, ${value(1)} || 0, ${test(0)}); log[count++ & 255] = view.get${pick(KINDS.slice(3, 7))}(${below(9)}, ${test(0)});`,
      ],
      [
        depth > 0 ? 2.5 : 0,
        () => `if (${test(1)}) { ${block(depth - 1, 2)} } else { ${block(depth - 1, below(2))} }`,
      ],
      [
        depth > 0 ? 0.7 : 0,
        () =>
          `try { ${block(depth - 1, 2)} if (${test(0)}) throw ${value(1)}; ${block(0, 1)} } catch (error) { ${block(0, 1, ["error"])} } ${pick(["", `finally { ${pick(writable)}++; }`])}`,
      ],
      [
        1.5,
        () =>
          `${pick([`things[${below(2)}].`, "thing.", `things[${value(0)} & 1].`])}${pick(["x", "y"])} ${pick(["", "+", "*"])}= ${value(1)};`,
      ],
      [0.7, () => `list[${pick([`${value(1)} & 7`, `(${value(1)} | 0) % 5`])}] = ${value(1)};`],
      [depth > 0 ? 2 : 0, () => loop(depth)],
      [
        depth > 0 ? 3 * rich : 0,
        () =>
          `${pick(["few", "things.map((each) => each.x)"])}.forEach((one, at) => { ${innerBlock(depth - 1, ["one", "at"])} });`,
      ],
      [
        depth > 0 ? 3 * rich : 0,
        () => {
          const name = `g${serial++}`;
          return `const ${name} = (u) => { ${innerBlock(depth - 1, ["u"])} }; ${pick(writable)} += ${name}(${value(1)}) + ${name}(${value(0)});`;
        },
      ],
      [2 * rich, () => `if (sights++ < 12) see((${value(1)} % 1e6).toFixed(${below(5)}));`],
      [2 * rich, () => `loose[${value(1)} & 3] = ${value(1)};`],
      [
        depth > 0 ? 0.4 : 0,
        () =>
          `switch (${value(1)}) { case 0: { ${block(0, 1)} } case 1: { ${block(0, 1)} break; } default: { ${block(0, 1)} } }`,
      ],
      [
        loops.length ? 2 : 0,
        () => `${pick(writable)} ${pick(["+", "-"])}= ${pick([element(0), literal(), pick(readable)])};`,
      ],
      [loops.length ? 1 : 0, () => `if (${test(0)}) ${pick(["break", "continue"])} ${pick(loops)};`],
    );

  const shared = ["m0", "m1", "m2"];
  const parts = [
    `const hard = new Float64Array(new Uint32Array([${new Uint32Array(Float64Array.from(hardDoubles(random)).buffer)}]).buffer);`,
    `const edges = new Int32Array([${Array.from({ length: TABLE_LENGTH }, () => pick(WHOLES.slice(0, larges)) | 0)}]), few = new Int8Array([0, -1, 2]);`,
    "const log = new Float64Array(256), view = new DataView(new ArrayBuffer(16)); let count = 0, sights = 0, frame = 0;",
    "const things = [{ x: 1, y: 2 }, { x: 3, y: 4 }], thing = things[0], list = [1, 2, 3, 4];",
    'const loose = JSON.parse("[5, 6]");',
    ...arrays.map(
      ({ kind, name, length }) =>
        `const ${name} = new ${kind}Array([${Array.from({ length }, () => below(100))}]);`,
    ),
    ...shared.map((name) => `let ${name} = ${reals && random() < 0.4 ? 0.25 : below(4)};`),
  ];
  [readable, writable] = [[...shared, "frame"], shared];
  for (let left = 1 + below(3); left > 0; left--) {
    const [name, parameters] = [`f${serial++}`, ["p", "q", "r"].slice(0, 1 + below(3))];
    const body = block(1, 1 + below(2), parameters, true);
    const outer = readable;
    readable = [...parameters, ...parameters, ...shared];
    const recursion = `if (depth < 2 && ${test(0)}) { depth++; const inner = ${name}(${parameters.map(() => value(1))}); depth--; return inner + ${value(0)}; }`;
    parts.push(
      `function ${name}(${parameters}) { { ${body} } ${random() < 0.3 ? recursion : ""} return ${value(2)}; }`,
    );
    readable = outer;
    functions.push([name, parameters.length]);
  }
  const everything = [...arrays.map(({ name }) => name), "log"];
  return `${parts.join("\n")}
let depth = 0;
function run(given) {
  frame = given & 3;
  ${block(2, 7)}
  if (given < 2) return;
  ${shared.map((name) => `see(${name});`).join(" ")}
  ${everything.map((name) => `for (let i = 0; i < ${name === "log" ? "count && i < 256" : `${name}.length`}; i++) see(${name}[i]);`).join("\n")}
}`;
}
