import js from "@eslint/js";
import { dirname, relative, resolve, sep } from "node:path";
import tseslint from "typescript-eslint";

const CONTRACT = ["hal/hal", "hal/int", "hal/framing", "hal/description", "hal/machine"];
const KERNEL = [...CONTRACT, "firmware/policy", "firmware/kernel", "firmware/rates", "firmware/telemetry"];
const SHARED = ["hal", "firmware", "formats"];
const PARTS = [...SHARED, "planner", "compiler", "host-sim"];
const tools = (...names) => [...PARTS, ...names.map((name) => `toolchain/${name}`)];

/** What the code in each folder may import, besides that folder. The last match counts. A folder that is not here gets the contract. */
const ROOMS = {
  "hal/contracts": ["hal"],
  "hal/conformance": ["hal"],
  "hal/ports": CONTRACT,
  "hal/ports/cortex-m": [...CONTRACT, "hal/ports/port"],
  "hal/ports/stm32f4": [...CONTRACT, "hal/ports/port", "hal/ports/cortex-m"],
  "hal/ports/template": [...CONTRACT, "hal/ports/port"],
  "hal/boards": CONTRACT,
  "hal/espruino": [...CONTRACT, "hal/ports/cortex-m/scripts"],
  "hal/interpreted": [...CONTRACT, "hal/espruino", "hal/ports/stm32f4/usb-script"],
  "hal/native": [...CONTRACT, "hal/espruino", "hal/ports/port"],

  "firmware/app": ["firmware/policy"],
  "firmware/kernel": KERNEL,
  "firmware/rates": KERNEL,
  "firmware/telemetry": KERNEL,
  "firmware/runtime": ["hal", "firmware"],

  formats: SHARED,
  planner: SHARED,

  "compiler/syntax": SHARED,
  "compiler/analysis": [...SHARED, "compiler/syntax"],
  "compiler/tasks": [...SHARED, "compiler/syntax", "compiler/analysis", "compiler/numeric"],
  "compiler/numeric": [
    ...SHARED,
    "compiler/syntax",
    "compiler/analysis",
    "compiler/subset",
    "compiler/thumb",
  ],
  "compiler/kernel": SHARED,
  "compiler/subset": [...SHARED, "compiler/thumb", "compiler/kernel/bundle"],
  "compiler/thumb": ["formats/input-error"],

  "host-sim/virtual": SHARED,
  "host-sim/cortex-m": [],
  "host-sim/stm32f4": [...SHARED, "host-sim/cortex-m"],
  "host-sim/world": [...SHARED, "host-sim/cortex-m", "host-sim/stm32f4"],
  "host-sim/model": [...SHARED, "host-sim/cortex-m", "host-sim/stm32f4", "host-sim/world"],

  "toolchain/build": PARTS,
  "toolchain/simulate": PARTS,
  "toolchain/init": PARTS,
  "toolchain/report": tools("simulate"),
  "toolchain/experiments": tools("simulate"),
  "toolchain/link": tools("build"),
  "toolchain/serve": PARTS,
  "toolchain/run": tools("build", "link", "report", "simulate"),
  "toolchain/testing": tools("build", "link", "run"),
  "toolchain/cli": [...PARTS, "toolchain"],

  harness: [...PARTS, "toolchain"],
  scripts: [...PARTS, "toolchain"],
  bench: [...PARTS, "toolchain", "harness"],
  test: [...PARTS, "toolchain", "harness", "scripts", "examples", "index"],
};
const ON_BOARD = ["hal", "firmware"];

const fromRoot = (path) =>
  relative(import.meta.dirname, path)
    .replaceAll(sep, "/")
    .replace(/\.ts$/, "");
const isIn = (path) => (folder) => `${path}/`.startsWith(`${folder}/`);

const importDirections = {
  create({ filename, report }) {
    const file = fromRoot(filename);
    const room = Object.keys(ROOMS).findLast(isIn(file));
    const isPart = [...PARTS, "toolchain"].some(isIn(file));
    const check = ({ source }) => {
      if (!(room || isPart) || typeof source?.value !== "string") return;
      if (!source.value.startsWith(".")) {
        if (ON_BOARD.some(isIn(file)))
          report({ node: source, message: `This runs on a board: no packages.` });
        return;
      }
      const allowed = room ? [room, ...ROOMS[room]] : CONTRACT;
      if (!allowed.some(isIn(fromRoot(resolve(dirname(filename), source.value)))))
        report({
          node: source,
          message: `By eslint.config.mjs, this may import only: ${allowed.join(", ")}.`,
        });
    };
    return { "ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration": check };
  },
};

export default tseslint.config(
  { ignores: ["dist", "out", "test/fixtures"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    plugins: { layout: { rules: { "import-directions": importDirections } } },
    rules: { eqeqeq: "error", "layout/import-directions": "error" },
  },
  {
    files: ["**/*.ts"],
    ignores: ["test/**", "examples/**", "types/**"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  // An app reaches the firmware's own modules with `require`.
  { files: ["examples/**"], rules: { "@typescript-eslint/no-require-imports": "off" } },
);
