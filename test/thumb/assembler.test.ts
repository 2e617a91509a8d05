import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { assembled } from "../../compiler/thumb/assembler";
import { folder } from "./support";

const test = suite("The assembler");
const withGnu = spawnSync("arm-none-eabi-as", ["--version"]).error ? test.skip : test;

const assemble = (text) => assembled("sample", { parameters: [] }, text, { destroys: [] });
const forEach = (names, ...forms) =>
  names.split(" ").flatMap((name) => forms.map((form) => `${name} ${form}`));

const LINES = [
  ...forEach(
    "and ands bic bics orr orrs orn eor eors adc adcs sbc sbcs rsb rsbs",
    "r1, r2",
    "r8, r1, r2",
    "r1, r2, #0x80000000",
    "r0, r1, r12, asr #31",
  ),
  ...forEach(
    "add adds sub subs",
    "r1, r2, r3",
    "r1, #200",
    "r1, r2, #5",
    "r0, r1, r2, lsl #20",
    "r1, r1, #0x100000",
  ),
  ...forEach("lsl lsls lsr lsrs asr asrs ror", "r1, r2, #7", "r12, r2, #31", "r1, r2", "r1, r2, r12"),
  ...forEach("mov movs mvn", "r1, #7", "r12, #0", "r1, #0x56000000", "r1, r12"),
  ...forEach("cmp cmn tst teq", "r1, r2", "r12, #0x800", "r4, r1, lsr #20"),
  ...forEach("umull smull umlal smlal umaal mla mls", "r0, r12, r5, lr"),
  ...forEach("ubfx sbfx bfi", "r1, r12, #20, #11"),
  ...forEach(
    "ldr str ldrb strh ldrsb ldrsh",
    "r1, [r2]",
    "r1, [r2, #-8]",
    "r8, [r2, #100]",
    "r1, [r2, r3]",
    "r1, [r2, r3, lsl #2]",
  ),
  ...forEach("ldrd strd", "r4, r9, [sp, #16]"),
  ...forEach("ldm stm", "r3!, {r2, r12}", "r8, {r0, r1}"),
  ...forEach("push pop", "{r4-r6}", "{r4-r11, lr}", "{r8}"),
  ...forEach("vpush vpop", "{s3-s15}"),
  ...forEach("vmov", "s15, r6", "r12, s2", "s1, s2"),
  ...forEach("vsqrt.f32 vcvt.f32.u32 vcvt.f32.s32 vcvt.u32.f32 vcvt.s32.f32", "s14, s15"),
  ...[
    "add r4, r5",
    "subs r12, r12, #11",
    "sub r4, r4, #1023",
    "add sp, #8",
    "movs r1, r0",
    "negs r2, r2",
    "rrxs r0, r0",
    "clz r5, r1",
    "movw r5, #0x7fe",
    "mul r8, r1, r2",
  ],
  ...[
    "itte hs\nmovhs r4, #0\norrhs r1, r2\naddlo r1, r2, r3",
    "it ne\norrsne r2, r3",
    "it eq\nbxeq lr",
    "blx r3",
    "pop {r4, pc}",
  ],
];

withGnu("gives the halfwords that GNU's does", () => {
  const [source, object] = [join(folder, "sample.s"), join(folder, "sample.o")];
  writeFileSync(source, `.syntax unified\n.thumb\n${LINES.join("\n")}\n`);
  execFileSync("arm-none-eabi-as", ["-mcpu=cortex-m4", "-mfpu=fpv4-sp-d16", source, "-o", object]);
  execFileSync("arm-none-eabi-objcopy", ["-Obinary", object]);
  const expected = [...new Uint16Array(Uint8Array.from(readFileSync(object)).buffer)];
  const differing = LINES.filter((line) => {
    const ours = assemble(line).handwritten.items.flatMap((item) =>
      "halfwords" in item ? item.halfwords : [],
    );
    return ours.join() !== expected.splice(0, ours.length).join();
  });
  assert.equal(differing.slice(0, 3), []);
});

test("names the line that it cannot assemble", () => {
  for (const line of [
    "frob r0, r1",
    "orr r0, r0, #0x12345",
    "b nowhere",
    "ldr r0, [r1], #4",
    "add r0, r16, #1",
  ])
    assert.throws(
      () => assemble(line),
      (error) => error.message === `sample: cannot assemble "${line}"`,
      line,
    );
});

test.run();
