/** What only tasks use of the IR. Each random program is built twice at once: as IR, and as closures that say what it means. */
import fc from "fast-check";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { compileRoutines } from "../../compiler/thumb";
import { assembled } from "../../compiler/thumb/assembler";
import { newBlock, newDatum, newRoutine, RoutineBuilder } from "../../compiler/thumb/builder";
import { BASE, copy, int, STACK } from "../../compiler/thumb/ir";
import { Core } from "../../host-sim/cortex-m/core";
import { cases } from "../kernel/arbitraries";
import { bitsOf, floatOf, load } from "./support";

const test = suite("Random routines of IR");
const CONSTANTS = [0, 1, -1, 2, 7, 255, 4095, 0x12345, 0x7fffffff, -0x80000000, 0x3fe12345, -77];
const MEMORY_BYTES = 64;
const ACCESSORS = { 1: "8", 2: "16", 4: "32" };

function randomProgram(seed, core) {
  const numbers = fc.sample(fc.noBias(fc.nat(1 << 20)), { seed, numRuns: 4000 });
  let drawn = 0;
  const below = (count) => numbers[drawn++ % numbers.length] % count;
  const pick = (list) => list[below(list.length)];
  const memory = new DataView(new ArrayBuffer(MEMORY_BYTES + 8));
  const symbol = newDatum({
    kind: "array",
    name: "memory",
    width: 4,
    length: MEMORY_BYTES / 4 + 2,
    initial: [],
    isFloat: false,
    isExported: true,
  });
  const mixInC = core.trap((a, b, c, d) => {
    if (core.r[STACK] % 8) throw new Error("C was called with the stack out of line");
    core.floats.fill(NaN, 0, 16);
    return [a - b, c ^ d];
  });
  const exchange = assembled(
    "exchange",
    { parameters: ["core", "core", "core", "core"], result: "pair" },
    "subs r0, r2, r0 \n sbc r1, r3, r1 \n movs r2, #9 \n mov r12, #9 \n vmov s15, r2 \n bx lr",
    { destroys: [0, 1, 2, 12, 31], isPure: true },
  );

  const functions = Array.from({ length: 4 }, (_, index) => {
    const b = new RoutineBuilder(newRoutine(`f${index}`, { goal: "speed", isEntry: !index }));
    b.routine.signature.result = index ? pick(["core", "pair", "triple"]) : "pair";
    // The first parameter counts down, and ends the recursion.
    Array.from({ length: index ? 2 + below(14) : 4 }, () => b.parameter("core"));
    return { b, words: { core: 1, pair: 2, triple: 3 }[b.routine.signature.result], run: undefined };
  });

  for (const self of functions) {
    const { b } = self;
    const [fuel, ...given] = b.routine.parameters;
    const words = [
      ...given,
      ...Array.from({ length: below(14) }, () => b.compute("add", [pick(given), int(below(99))])),
    ];
    const floats = Array.from({ length: below(20) }, () => b.compute("toFloat", [pick(words)]));
    const opening = structuredClone(b.current.code);
    const room = b.stackSpace(8);
    const operand = () => (below(4) ? pick(words) : int(pick(CONSTANTS)));
    const read = (state, each) => (typeof each === "number" ? state[each] : each.value);
    const assign = (results, meaning) => {
      const targets = results.map(() => pick(words));
      results.forEach((each, word) => b.add(copy(targets[word], each)));
      return (state) => meaning(state).forEach((value, word) => (state[targets[word]] = value | 0));
    };
    const onlyIf = (condition, args, holds, body, isCold = !below(2)) => {
      const [yes, after] = [newBlock({ isCold }), newBlock()];
      b.branch("branch", condition, args, [yes, after]);
      b.enter(yes);
      const meaning = body();
      b.enter(after);
      return (state) => holds(state) && meaning(state);
    };
    const statements = (count, depth, isBusy = false) => {
      const meanings = Array.from({ length: count }, () =>
        pick(depth ? kinds : isBusy ? busyKinds : kinds.slice(2))(operand(), operand(), depth - 1),
      );
      return (state) => meanings.forEach((each) => each(state));
    };
    const kinds = [
      (x, y, depth) =>
        onlyIf(
          "lt",
          [x, y],
          (state) => read(state, x) < read(state, y),
          () => statements(3, depth),
        ),
      (x, _, depth) => {
        const [turn, turns] = [b.compute("copy", [int(0)]), b.compute("and", [x, int(3)])];
        const isBusy = below(2) === 1;
        const [head, body, after] = [newBlock(), newBlock(), newBlock()];
        b.enter(head);
        b.branch("branch", "lt", [turn, turns], [body, after]);
        b.enter(body);
        const meaning = isBusy ? statements(12, 0, true) : statements(4, depth);
        b.add(copy(turn, b.compute("add", [turn, int(1)])));
        b.jump(head);
        b.enter(after);
        return (state) => Array.from({ length: read(state, x) & 3 }, () => meaning(state));
      },
      (x, y) => {
        const [op, result, overflow, after] = [
          pick(["add", "sub", "mul"]),
          b.variable(),
          newBlock({ isCold: true }),
          newBlock(),
        ];
        b.add(copy(result, b.checked(op, x, y, overflow)));
        b.jump(after);
        b.enter(overflow);
        b.add({ op: "xor", target: result, args: [x, y] });
        b.enter(after);
        return assign([result], (state) => {
          const [p, q] = [read(state, x), read(state, y)];
          const exact = op === "add" ? p + q : op === "sub" ? p - q : p * q;
          return [exact === (exact | 0) ? exact : p ^ q];
        });
      },
      (x, y) => {
        const [width, isSigned, isLoad, offset] = [pick([1, 2, 4]), !below(2), below(2), 4 * below(2)];
        const index = b.compute("shl", [b.compute("and", [x, int(7)]), int(Math.log2(width))]);
        const address = below(2)
          ? [b.compute("add", [BASE, index]), { value: offset, symbol }]
          : [b.compute("add", [b.compute("add", [BASE, { value: 0, symbol }]), index]), int(offset)];
        const at = (state) => (read(state, x) & 7) * width + offset;
        const type = (isSigned ? "Int" : "Uint") + ACCESSORS[width];
        if (isLoad)
          return assign([b.compute("load", address, { width, isSigned })], (state) => [
            memory[`get${type}`](at(state), true),
          ]);
        b.add({ op: "store", args: [...address, y], width });
        return (state) => memory[`set${type}`](at(state), read(state, y), true);
      },
      (x, y) => {
        const offset = 4 * below(4);
        const cells = [0, 4].map((each) => [BASE, { value: offset + each, symbol }]);
        const old = cells.map((args) => b.compute("load", args, { width: 4 }));
        const results = b.call(exchange, [x, y, ...old]);
        cells.forEach((args, word) => b.add({ op: "store", args: [...args, results[word]], width: 4 }));
        return assign(old, (state) => {
          const before = [0, 4].map((each) => memory.getInt32(offset + each, true));
          const subtrahend = (BigInt(read(state, y)) << 32n) + BigInt(read(state, x) >>> 0);
          memory.setBigInt64(offset, memory.getBigInt64(offset, true) - subtrahend, true);
          return before;
        });
      },
      (x, y) => {
        [x, y].forEach((each, word) =>
          b.add({ op: "store", args: [room, int(4 * word), each], width: 4, isAligned: true }),
        );
        const args = [operand(), operand(), operand(), operand()];
        const results = b.callC(int(mixInC), args);
        return assign([...results, b.compute("load", [room, int(4)], { width: 4 })], (state) => {
          const [p, q, r, s] = args.map((each) => read(state, each));
          return [p - q, r ^ s, read(state, y)];
        });
      },
      () =>
        onlyIf(
          "gt",
          [fuel, int(0)],
          (state) => state[fuel] > 0,
          () => {
            const callee = pick(functions.slice(1));
            const args = callee.b.routine.parameters.slice(1).map(operand);
            const results = b.call(callee.b.routine, [b.compute("add", [fuel, int(-1)]), ...args]);
            return assign(results, (state) =>
              callee.run(state[fuel] - 1, ...args.map((each) => read(state, each))),
            );
          },
        ),
      (x) => {
        if (!floats.length) return () => {};
        const [target, source] = [pick(floats), pick(floats)];
        b.add({ op: "fsub", target, args: [source, b.compute("toFloat", [x])] });
        return (state) => (state[target] = bitsOf(floatOf(state[source]) - Math.fround(read(state, x))));
      },
    ];
    const useVariable = (x) => {
      const offset = MEMORY_BYTES - 4 * (1 + below(3));
      const [args, details] = [[BASE, { value: offset, symbol }], { width: 4, region: "variables" }];
      const old = b.compute("load", args, details);
      b.add({ op: "store", args: [...args, b.compute("add", [old, x])], ...details });
      return assign([old], (state) => {
        const before = memory.getInt32(offset, true);
        memory.setInt32(offset, before + read(state, x), true);
        return [before];
      });
    };
    const seldomCall = (x, y) =>
      onlyIf("hi", [x, y], (state) => read(state, x) >>> 0 > read(state, y) >>> 0, kinds[6], true);
    /** A loop of these has its variables in registers, and its detours in a copy. */
    const busyKinds = [kinds[2], kinds[2], kinds[2], kinds[7], useVariable, useVariable, seldomCall];
    kinds.push(useVariable);
    const body = statements(8, 2);
    const all = [...words, ...floats.map((each) => b.compute("toInt", [each]))];
    const total = all.reduce((sum, each) => b.compute("add", [b.compute("mul", [sum, int(3)]), each]));
    const results = [total, operand(), operand()].slice(0, self.words);
    b.close({ op: "return", args: results });
    self.run = (...args) => {
      const state = Object.fromEntries([fuel, ...given].map((each, index) => [each, args[index]]));
      for (const {
        op,
        target,
        args: [first, second],
      } of opening)
        state[target] = op === "add" ? (state[first] + second.value) | 0 : bitsOf(state[first]);
      body(state);
      floats.forEach(
        (each, index) =>
          (state[all[words.length + index]] =
            Math.max(-(2 ** 31), Math.min(floatOf(state[each]), 2 ** 31 - 1)) | 0),
      );
      state[total] = all.reduce(
        (sum, each, index) => (index ? (Math.imul(sum, 3) + state[each]) | 0 : state[each]),
        0,
      );
      return results.map((each) => read(state, each));
    };
  }
  const code = compileRoutines({
    entries: new Map([["main", functions[0].b.routine]]),
    variables: new Map([["memory", symbol]]),
  });
  return { code, run: functions[0].run, memory };
}

test("do what they say, with recursion, many arguments, cold calls and too few registers", () => {
  const { seed: batch, numRuns } = cases(15);
  for (let seed = batch * numRuns; seed < (batch + 1) * numRuns; seed++) {
    const core = new Core({});
    const { code, run, memory } = randomProgram(seed, core);
    const machine = load(code, { core });
    for (const args of [
      [0, 1, 2, 3],
      [2, 0x7fffffff, -5, 99],
      [2, -0x80000000, 70000, -70000],
    ]) {
      assert.equal([machine.call("main", ...args), core.r[1]], run(...args), `the result of program ${seed}`);
      const bytes = Array.from({ length: MEMORY_BYTES }, (_, index) =>
        core.read(machine.addressOf("memory") + index, 1),
      );
      assert.equal(
        bytes,
        [...new Uint8Array(memory.buffer, 0, MEMORY_BYTES)],
        `the memory of program ${seed}`,
      );
    }
  }
});

test.run();
