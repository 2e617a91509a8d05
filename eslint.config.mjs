import js from "@eslint/js";
import { builtinModules } from "node:module";
import tseslint from "typescript-eslint";

const SHARED = ["hal", "firmware", "formats"];

/** What each top-level folder may import. */
const LAYERS = {
  hal: [],
  firmware: ["hal"],
  formats: ["hal", "firmware"],
  planner: SHARED,
  compiler: SHARED,
  "host-sim": SHARED,
  toolchain: [...SHARED, "planner", "compiler", "host-sim"],
};
const ON_BOARD = ["hal", "firmware"];

/** What each folder of toolchain/ may import of the others. Nothing imports the CLI. */
const TOOLS = {
  build: [],
  simulate: [],
  init: [],
  report: ["simulate"],
  experiments: ["simulate"],
  link: ["build"],
  run: ["build", "link"],
};

function restrict(folder, allowed, neighbours, { onBoard = false } = {}) {
  const forbidden = neighbours.filter((name) => !allowed.includes(name) && !folder.endsWith(name));
  const message = `${folder}/ may import only: ${allowed.join(", ") || "itself"}.`;
  const patterns = [{ regex: `^(\\.\\./)+(${forbidden.join("|")})(/|$)`, message }];
  if (onBoard) patterns.push({ regex: "^[^.]", message: `${folder}/ runs on a board: no packages.` });
  const paths = onBoard ? builtinModules : [];
  return { files: [`${folder}/**`], rules: { "no-restricted-imports": ["error", { paths, patterns }] } };
}

export default tseslint.config(
  { ignores: ["dist", "out", "test/fixtures"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { rules: { eqeqeq: "error" } },
  {
    files: ["index.ts", `{${Object.keys(LAYERS)},bench,harness,scripts}/**/*.ts`],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  // An app reaches the firmware's own modules with `require`.
  { files: ["examples/**"], rules: { "@typescript-eslint/no-require-imports": "off" } },
  ...Object.entries(LAYERS)
    .filter(([folder]) => folder !== "toolchain")
    .map(([folder, allowed]) =>
      restrict(folder, allowed, Object.keys(LAYERS), { onBoard: ON_BOARD.includes(folder) }),
    ),
  ...Object.entries(TOOLS).map(([folder, allowed]) =>
    restrict(`toolchain/${folder}`, allowed, [...Object.keys(TOOLS), "cli"]),
  ),
);
