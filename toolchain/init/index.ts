/** `dvs init`: a folder with an app that runs at once, a test of it, and all that `npm install` needs on any machine. */
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { InputError } from "../../formats/input-error";
import { fileError } from "../../formats/files/file-error";
import { packedCopy, PACKED_NAME } from "./packed-copy";
import { STARTER_APP, STARTER_TEST } from "./starter-app";

export interface InitResult {
  written: string[];
  /** These were there already, and are as they were. */
  kept: string[];
}

const TSCONFIG = {
  compilerOptions: {
    strict: true,
    // As in the build. Espruino's modules have no types, so neither have the parameters of their callbacks.
    noImplicitAny: false,
    useUnknownInCatchVariables: false,
    noEmit: true,
    skipLibCheck: true,
    target: "ES2022",
    module: "Preserve",
    lib: ["ES2023"],
    types: ["espruino-dvs/globals"],
  },
  include: ["**/*.ts"],
};

export function initFolder(folder: string): InitResult {
  // The test is of our app, and the copy is for our package.json.
  const isNew = (name: string): boolean => !existsSync(join(folder, name));
  const files: Record<string, string | Buffer> = {
    "app.ts": STARTER_APP,
    ...(isNew("app.ts") && { "app.test.mjs": STARTER_TEST }),
    "tsconfig.json": jsonText(TSCONFIG),
    "package.json": packageFor(folder),
    ...(isNew("package.json") && { [PACKED_NAME]: packedCopy(), ".gitignore": "node_modules/\n" }),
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

function packageFor(folder: string): string {
  const words = basename(resolve(folder))
    .toLowerCase()
    .match(/[a-z0-9]+/g) ?? ["app"];
  return jsonText({
    name: words.join("-"),
    private: true,
    scripts: {
      start: "dvs run app.ts --frames 40",
      test: "node --test",
      flash: "dvs flash app.ts",
      log: "dvs log --app app.ts",
    },
    devDependencies: { "espruino-dvs": `file:${PACKED_NAME}` },
  });
}

function jsonText(value: object): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}
