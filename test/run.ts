/** Runs uvu on each folder of test/, or on those named, one for each core, and prints the closing line. */
import { execFile } from "node:child_process";
import { readdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { projectRoot } from "../harness/cli";
import { SKIPPED_PREFIX } from "../harness/skipped";

const totals = { passed: 0, failed: 0, skipped: 0 };

function runFolder(folder) {
  const args = ["node_modules/uvu/bin.js", "-r", "ts-node/register", `test/${folder}`, "\\.test\\.ts$"];
  return new Promise((resolve) => {
    execFile(process.execPath, args, { cwd: projectRoot, maxBuffer: 1 << 28 }, (error, stdout, stderr) => {
      const output = stripVTControlCharacters(stdout);
      const figure = (name) => Number(new RegExp(`^ +${name}: +(\\d+)`, "m").exec(output)?.[1] ?? 0);
      const passed = figure("Passed");
      // A crash counts as a failure, though no test may have said so.
      const failed = Math.max(figure("Total") - passed, error ? 1 : 0);
      const skipped = output.split("\n").filter((line) => line.startsWith(SKIPPED_PREFIX)).length;
      if (failed) console.log(output, stderr);
      console.log(
        `test/${folder}: ${passed} pass, ${failed} fail, ${skipped} skip (${Math.round(figure("Duration") / 1000)} s)`,
      );
      totals.passed += passed;
      totals.failed += failed;
      totals.skipped += skipped;
      resolve(undefined);
    });
  });
}

async function main(named) {
  const hasTests = (folder) => readdirSync(join(__dirname, folder)).some((file) => file.endsWith(".test.ts"));
  const all = readdirSync(__dirname).filter((name) => !name.includes(".") && hasTests(name));
  const queue = named.length > 0 ? named : all;
  const worker = async () => {
    while (queue.length > 0) await runFolder(queue.shift());
  };
  await Promise.all(Array.from({ length: availableParallelism() }, worker));
  console.log(`${totals.passed} passed, ${totals.failed} failed, ${totals.skipped} skipped`);
  process.exitCode = totals.failed > 0 || totals.passed === 0 ? 1 : 0;
}

void main(process.argv.slice(2));
