import { spawnSync } from "node:child_process";
import { chmodSync, cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { delimiter, dirname, join, relative } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { DEFAULT_POLICY } from "../../firmware/policy";
import { BOARDS } from "../../hal/boards";
import { buildApp } from "../../toolchain/build/build";
import { readInputs } from "../../toolchain/run/inputs-file";
import { profileOnEmulator } from "../../toolchain/run/profile-on-emulator";
import { dvs, dvsScript, environment, projectRoot } from "../../harness/cli";
import { fileWith, folderWith } from "../../harness/files";

const test = suite("the manual");

const PAGES = [
  "README.md",
  ...readdirSync(join(projectRoot, "docs"), { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const textOf = (page) => readFileSync(join(projectRoot, page), "utf8");
const blocksOf = (page, language) =>
  [...textOf(page).matchAll(/^```(\w*)\n(.*?)^```$/gms)]
    .filter((block) => block[1] === language)
    .map((block) => block[2]);

const launcher = fileWith("dvs", `#!/bin/sh\nexec "${process.execPath}" "${dvsScript}" "$@"\n`);
chmodSync(launcher, 0o755);

for (const page of PAGES) {
  const script = blocksOf(page, "sh").join("\n");
  if (script) {
    test(`${page}: its commands run`, () => {
      const cwd = folderWith();
      cpSync(join(projectRoot, "examples"), join(cwd, "examples"), { recursive: true });
      const env = { ...environment, PATH: dirname(launcher) + delimiter + process.env.PATH };
      const { status, stderr } = spawnSync("sh", ["-exc", script], { cwd, env, encoding: "utf8" });
      assert.is(status, 0, stderr);
    });
  }

  for (const app of blocksOf(page, "ts").filter((block) => block.includes("defineApp("))) {
    test(`${page}: its app builds`, async () => {
      const build = await buildApp(fileWith("app.ts", app), { profileOnEmulator });
      assert.is(build.tasks.length, app.match(/\bname:/g).length);
    });
  }
}

test("the test that the manual shows passes", () => {
  const input = blocksOf("docs/testing.md", "js")[0];
  const { status, stderr } = spawnSync(process.execPath, ["--input-type=module"], {
    cwd: projectRoot,
    input,
    encoding: "utf8",
  });
  assert.is(status, 0, stderr);
});

test("the input script that the manual shows is one", () => {
  assert.not.throws(() => readInputs(fileWith("app.inputs.json", blocksOf("docs/formats.md", "json")[0])));
});

test("every link leads to a file, and to a heading in it", () => {
  const anchorOf = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d -]/gu, "")
      .trim()
      .replaceAll(" ", "-");
  for (const page of PAGES) {
    for (const [, path, anchor] of textOf(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)) {
      const target = path ? join(dirname(page), path) : page;
      assert.ok(existsSync(join(projectRoot, target)), `${page} links to ${target}`);
      if (!anchor) continue;
      assert.ok(
        textOf(target)
          .match(/^#+ .*/gm)
          .map(anchorOf)
          .includes(anchor),
        `${page} links to ${target}#${anchor}`,
      );
    }
  }
});

test("every page, board and policy option is listed", () => {
  for (const page of PAGES.slice(1)) {
    const index =
      page.includes("internals/") && !page.endsWith("architecture.md")
        ? "docs/internals/architecture.md"
        : "README.md";
    assert.match(textOf(index), `](${relative(dirname(index), page)})`);
  }
  for (const { name } of BOARDS) assert.match(textOf("docs/boards.md"), `| \`${name}\``);
  for (const name of Object.keys(DEFAULT_POLICY)) assert.match(textOf("docs/policies.md"), `\`${name}\``);
});

test("every command is listed, and its help has an example", () => {
  const commands = [...dvs(["--help"]).stdout.matchAll(/^ {2}([a-z]+) /gm)].map((line) => line[1]);
  assert.ok(commands.length > 10);
  for (const command of commands.filter((name) => name !== "help" && name !== "dvs")) {
    assert.match(textOf("docs/commands.md"), `| \`dvs ${command}`);
    assert.match(dvs([command, "--help"]).stdout, new RegExp(`Examples?:\n +dvs ${command}`));
  }
});

test.run();
