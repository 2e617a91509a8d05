/** `dvs init`: a folder with an app that runs at once, and what an editor needs to know its types. */
import { mkdirSync, writeFileSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { InputError } from "../../formats/input-error";
import { fileError } from "../../formats/files/file-error";
import { STARTER_APP } from "./starter-app";

export interface InitResult {
  written: string[];
  /** These were there already, and are as they were. */
  kept: string[];
}

export function initFolder(folder: string): InitResult {
  const files = {
    "app.ts": STARTER_APP,
    "tsconfig.json": tsconfigFor(folder),
    "package.json": packageFor(folder),
  };
  const result: InitResult = { written: [], kept: [] };
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    const isFile = (error as NodeJS.ErrnoException).code === "EEXIST";
    if (isFile || folder === "") throw new InputError(`"${folder}" cannot be a folder. Name another.`);
    throw fileError(error, "write", folder);
  }
  for (const [name, text] of Object.entries(files)) {
    const file = join(folder, name);
    try {
      writeFileSync(file, text, { flag: "wx" });
      result.written.push(file);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw fileError(error, "write", file);
      result.kept.push(file);
    }
  }
  return result;
}

/** The types come from the copy of the package that is running, so there is nothing to install first. */
function tsconfigFor(folder: string): string {
  const root = dirname(require.resolve("espruino-dvs/package.json"));
  const fromFolder = relative(folder, root).replaceAll("\\", "/");
  // A project's own copy moves with the project.
  const home = /^(\.\.\/)*node_modules\//.test(fromFolder) ? `./${fromFolder}` : root.replaceAll("\\", "/");
  return jsonText({
    compilerOptions: {
      strict: true,
      noEmit: true,
      target: "ES2022",
      module: "Preserve",
      lib: ["ES2023"],
      types: [],
      paths: { "espruino-dvs": [`${home}/firmware/app.ts`] },
    },
    include: ["**/*.ts"],
    files: [`${home}/types/espruino.d.ts`],
  });
}

function packageFor(folder: string): string {
  const words = basename(resolve(folder))
    .toLowerCase()
    .match(/[a-z0-9]+/g) ?? ["app"];
  return jsonText({
    name: words.join("-"),
    private: true,
    scripts: { start: "dvs run app.ts --frames 40", flash: "dvs flash app.ts", log: "dvs log --app app.ts" },
  });
}

function jsonText(value: object): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}
