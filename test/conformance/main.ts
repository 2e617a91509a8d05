/** `make conformance`: runs other people's tests through the compiler, and counts how they end. */
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Command, Option } from "commander";
import { projectRoot } from "../../harness/cli";
import { ENGINES } from "./engines";
import { espruinoTests } from "./espruino";
import { type Result, runTests, type Suite } from "./suite";
import { test262 } from "./test262";

/** Results are saved after each batch. */
const BATCH_TESTS = 120;

const hashOf = (...parts) => createHash("sha1").update(parts.join("\0")).digest("hex");

function sourcesIn(folder) {
  const files = readdirSync(join(projectRoot, folder), { recursive: true, encoding: "utf8" });
  return files
    .filter((file) => file.endsWith(".ts") && file !== "differences.ts")
    .sort()
    .map((file) => readFileSync(join(projectRoot, folder, file), "utf8"));
}

function tally(keys: string[]) {
  const counts = new Map<string, number>();
  for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1]).map(([key, count]) => `${String(count).padStart(7)} ${key}`);
}

async function runSuite(title, suite: Suite, { engine, only, sample, seed, retry, out, compile }) {
  if (suite.tests.length === 0)
    command.error(`The folder that was named for ${title} holds none of its tests.`, { exitCode: 2 });
  const file = join(out, `${title}-${engine}${compile === "off" ? "" : "-compiled"}.json`);
  const saved: Record<string, Result & { key: string }> = existsSync(file)
    ? JSON.parse(readFileSync(file, "utf8"))
    : {};
  const folders = [
    "compiler/tasks",
    "compiler/numeric",
    "test/conformance",
    ...(engine === "model" ? ["host-sim/model"] : []),
  ];
  const version = hashOf(...folders.flatMap(sourcesIn), process.env[ENGINES[engine].needs ?? ""]);
  const lotOf = ({ name }) => parseInt(hashOf(seed, name).slice(0, 8), 16) / 2 ** 32;
  // In the order of their lots, so that a run that is cut short has finished a smaller sample.
  const chosen = suite.tests
    .map((test) => ({ ...test, lot: lotOf(test) }))
    .filter(({ name, lot }) => new RegExp(only).test(name) && lot < Number(sample))
    .sort((a, b) => a.lot - b.lot);
  const resultOf = (test): Result | undefined => {
    const result = saved[test.name];
    const differences = result?.verdict === "WRONG" ? suite.explain(test, result.notes) : undefined;
    return differences ? { ...result, verdict: "differs", notes: differences } : result;
  };
  const due = chosen.filter((test) =>
    retry
      ? (resultOf(test)?.verdict ?? "WRONG") === "WRONG"
      : saved[test.name]?.key !== hashOf(version, test.text),
  );
  for (let start = 0; start < due.length; start += BATCH_TESTS) {
    const batch = due.slice(start, start + BATCH_TESTS);
    const results = await runTests(suite, batch, ENGINES[engine].run);
    batch.forEach(
      ({ name, text }, index) => (saved[name] = { ...results[index], key: hashOf(version, text) }),
    );
    writeFileSync(`${file}.new`, JSON.stringify(saved));
    renameSync(`${file}.new`, file);
  }

  const results = chosen.map((test) => ({ name: test.name, ...resultOf(test) }));
  const wrong = results.filter(({ verdict }) => verdict === "WRONG");
  for (const { name, notes } of wrong) console.log(`WRONG ${name}: ${notes.slice(0, 3).join("; ")}`);
  const stops = results.reduce((sum, result) => sum + (result.stops ?? 0), 0);
  console.log(
    `== ${title} on ${engine}: ${chosen.length} of ${suite.tests.length} tests, ${stops} stops. Each result is in ${file}`,
  );
  console.log(tally(results.map(({ verdict }) => verdict)).join("\n"));
  console.log(
    [
      "Differences:",
      ...tally(results.flatMap(({ verdict, notes }) => (verdict === "differs" ? notes : []))),
    ].join("\n"),
  );
  if (wrong.length) process.exitCode = 1;
}

const command = new Command("conformance")
  .option("--test262 <folder>", "a checkout of tc39/test262")
  .option("--espruino-tests <folder>", "the tests/ of Espruino's source")
  .addOption(new Option("--engine <name>", "the interpreter").choices(Object.keys(ENGINES)).default("linux"))
  .option("--only <pattern>", "the tests whose path matches", "")
  .option("--sample <share>", "run this share of the tests, from 0 to 1", "1")
  .option("--seed <number>", "picks the sample", "1")
  .option("--retry", "run only the tests that were wrong last time")
  .addOption(
    new Option("--compile <setting>", "for test262, on the model or the Pico")
      .choices(["off", "exact"])
      .default("off"),
  )
  .option("--builds-all", "compile even the tests of features that are always refused")
  .option("--out <folder>", "where the results are kept", "out/conformance")
  .action(async (options) => {
    const { needs } = ENGINES[options.engine];
    if (needs && !process.env[needs])
      command.error(`The ${options.engine} engine needs ${needs}.`, { exitCode: 2 });
    if (options.compile !== "off" && options.engine === "linux")
      command.error("Compiled tasks need --engine model or --engine pico.", { exitCode: 2 });
    const folders = [options.test262, options.espruinoTests].filter(Boolean);
    if (folders.length === 0)
      command.error("Name a folder of tests: TEST262=… or ESPRUINO_TESTS=…", { exitCode: 2 });
    for (const folder of folders)
      if (!existsSync(folder)) command.error(`${folder}: there is no such folder.`, { exitCode: 2 });
    mkdirSync(options.out, { recursive: true });
    if (options.espruinoTests) await runSuite("espruino", espruinoTests(options.espruinoTests), options);
    if (options.test262) await runSuite("test262", test262(options.test262, options), options);
  });

void command.parseAsync();
