/** `make model-check`: does the model of Espruino give the firmware's answer on other people's tests, or say that it cannot? */
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import { readOutput } from "./drivers";
import { ENGINES } from "./engines";
import { espruinoTests } from "./espruino";
import type { Suite } from "./suite";
import { test262 } from "./test262";

const BATCH_TESTS = 100;

/** A program, and what each firmware that has run it printed. */
interface Case {
  program: string;
  linux?: string;
  pico?: string;
}

/** What a run found, without the words of its errors. A mark in a stack trace's excerpt is none. */
function answerOf(output) {
  const { failures, stops } = readOutput(output.replaceAll('"@', ""));
  const found = failures.map((each) => each.replace(/^(threw|error-type|unfinished|crashed) .*/, "$1"));
  return [...found, `${stops} stops`].join("; ");
}

/** The Linux build is quick, so it is asked first. A Pico's firmware has the last word. */
function judge(each: Case) {
  const [output] = ENGINES.model.run([each.program]);
  const answer = answerOf(output);
  if (each.linux !== undefined && answer === answerOf(each.linux)) return { verdict: "same" };
  each.pico ??= ENGINES.pico.run([each.program])[0];
  if (answer === answerOf(each.pico)) return { verdict: "same" };
  if (readOutput(output).unmodelled.length > 0) return { verdict: "not modelled" };
  const [ours, theirs] = [output, each.pico].map(
    (text) => readOutput(text).failures.slice(0, 3).join("; ") || answerOf(text),
  );
  return { verdict: "DIFFERENT", note: `\n    model: ${ours}\n    Pico:  ${theirs}` };
}

async function compare(title, suite: Suite, { only, sample, seed, reuse, out }) {
  const file = join(out, `${title}-cases.json`);
  const cases: Record<string, Case[]> =
    reuse && existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : {};
  const shareOf = (name) => createHash("sha1").update(`${seed} ${name}`).digest().readUInt32BE() / 2 ** 32;
  const chosen = suite.tests.filter(
    ({ name }) => new RegExp(only).test(name) && shareOf(name) < Number(sample),
  );
  const counts = { same: 0, "not modelled": 0, DIFFERENT: 0, "with no program": 0 };
  for (let start = 0; start < chosen.length; start += BATCH_TESTS) {
    const batch = chosen.slice(start, start + BATCH_TESTS);
    for (const test of batch.filter(({ name }) => !cases[name])) {
      const plan = await suite.plan(test);
      cases[test.name] = "programs" in plan ? plan.programs.map((program) => ({ program })) : [];
    }
    const fresh = batch.flatMap(({ name }) => cases[name]).filter(({ linux }) => linux === undefined);
    if (process.env.DVS_LINUX_ESPRUINO && fresh.length > 0)
      ENGINES.linux
        .run(fresh.map(({ program }) => program))
        .forEach((output, at) => (fresh[at].linux = output));
    for (const { name } of batch) {
      const results = cases[name].map(judge);
      const worst = ["DIFFERENT", "not modelled", "same"].flatMap((kind) =>
        results.filter(({ verdict }) => verdict === kind),
      )[0];
      counts[worst?.verdict ?? "with no program"]++;
      if (worst?.note) console.log(`DIFFERENT ${name} (program ${results.indexOf(worst)})${worst.note}`);
    }
    writeFileSync(file, JSON.stringify(cases));
  }
  const tally = Object.entries(counts).map(([verdict, count]) => `${count} ${verdict}`);
  console.log(`== ${title}: ${chosen.length} of ${suite.tests.length} tests: ${tally.join(", ")}`);
  if (counts.DIFFERENT) process.exitCode = 1;
}

const command = new Command("model-check")
  .option("--test262 <folder>", "a checkout of tc39/test262")
  .option("--espruino-tests <folder>", "the tests/ of Espruino's source")
  .option("--only <pattern>", "the tests whose path matches", "")
  .option("--sample <share>", "run this share of the tests, from 0 to 1", "1")
  .option("--seed <number>", "picks the sample", "1")
  .option("--reuse", "keep the last run's programs and the firmware's answers, if only the model has changed")
  .option("--out <folder>", "where those are kept", "out/conformance")
  .action(async (options) => {
    if (!process.env.ESPRUINO_FIRMWARE) command.error("This needs ESPRUINO_FIRMWARE.", { exitCode: 2 });
    if (!options.test262 && !options.espruinoTests)
      command.error("Name a folder of tests: TEST262=… or ESPRUINO_TESTS=…", { exitCode: 2 });
    mkdirSync(options.out, { recursive: true });
    if (options.espruinoTests) await compare("espruino", espruinoTests(options.espruinoTests), options);
    if (options.test262) await compare("test262", test262(options.test262), options);
  });

void command.parseAsync();
