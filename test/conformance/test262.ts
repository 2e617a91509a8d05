/* Ecma's test262: its statements, its expressions, and the built-ins that the build mends. */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { asModule, build } from "../../harness/bare-build";
import { differencesBehind } from "./differences";
import { driven, drivenCompiled, readOutput } from "./drivers";
import { HARNESS, SHARED_INCLUDES, withOwnThrows } from "./harness";
import { FROM_A_CRASH, type Plan, type Result, type Suite } from "./suite";

const within = (folder, names) => names.split(/\s+/).map((name) => `${folder}/${name}`);

const FOLDERS = [
  ...within("language", "statements expressions"),
  ...within("built-ins", "Math Map Set JSON parseInt parseFloat isNaN isFinite NativeErrors/RangeError"),
  ...within("built-ins/Array", "from of"),
  ...within(
    "built-ins/Array/prototype",
    `at concat copyWithin entries findLast findLastIndex flat flatMap keys lastIndexOf reduceRight slice sort
    toReversed toSorted values`,
  ),
  ...within(
    "built-ins/Number",
    "isFinite isInteger isNaN isSafeInteger parseFloat parseInt prototype/toFixed",
  ),
  ...within("built-ins/Object", "assign entries fromEntries hasOwn is values"),
  ...within(
    "built-ins/String/prototype",
    "at codePointAt match matchAll padEnd padStart replace replaceAll search split trimEnd trimStart",
  ),
  ...within("built-ins/RegExp/prototype", "exec test"),
  "built-ins/Date/UTC",
];
/** These folders count without those inside them. */
const SHALLOW_FOLDERS = within("built-ins", "Number RegExp");

/** Half of the suite needs what is always refused, and compiling it to hear so would double the time. */
const REFUSED_FEATURES =
  /^(generators|async-.*|dynamic-import|BigInt|Symbol(\..*)?|Proxy|Reflect(\..*)?|regexp-unicode-property-escapes)$/;
const REFUSED_CODE =
  /function\s*\*|^\s*(static )?\*|[{;] (static )?\*|\basync\b|\bimport\s*[.(]|\b(BigInt|Symbol|Proxy|Reflect)\b|\dn\b|\\[pP]\{/m;

function read(text) {
  const [, header = "", code = text] = /\/\*---([^]*?)---\*\/([^]*)/.exec(text) ?? [];
  const list = (key) => new RegExp(`^${key}: *\\[(.*)\\]`, "m").exec(header)?.[1].split(/, */) ?? [];
  const phase = /^negative:[^]*?phase: (\w+)/m.exec(header)?.[1];
  const bareCode = code.replace(/\/\*[^]*?\*\/|^\s*\/\/.*/gm, "");
  return {
    code,
    bareCode,
    phase,
    flags: list("flags"),
    features: list("features"),
    includes: list("includes"),
  };
}

export function test262(root, { buildsAll = false, compile = "off" } = {}): Suite {
  const harnessFile = (name) => read(readFileSync(join(root, "harness", name), "utf8")).code;

  /** Placed as it is here, in a function of a module. */
  function passesInNode(source, includes, phase) {
    const harness = ["assert.js", "sta.js", ...includes].map(harnessFile).join("\n");
    try {
      runInNewContext(
        `${harness};var module={};${asModule(source)}${phase ? "" : "(0,module.exports)()"}`,
        {},
        { timeout: 3000 },
      );
      return !phase;
    } catch {
      return Boolean(phase);
    }
  }

  async function plan({ text }): Promise<Plan> {
    const { code, bareCode, phase, flags, features, includes } = read(text);
    if (FROM_A_CRASH.test(text)) return { verdict: "left out", notes: ["comes from a crash"] };
    if (
      phase === "runtime" ||
      flags.includes("module") ||
      (/\$262|\$DONE\b/.test(code) && !/\basync\b|import/.test(code))
    )
      return { verdict: "does not apply", notes: ["needs a host of its own"] };
    const refused = features.find((feature) => REFUSED_FEATURES.test(feature));

    if (refused && REFUSED_CODE.test(bareCode) && !buildsAll)
      return { verdict: "refused unbuilt", notes: [refused] };

    const strictness = flags.includes("onlyStrict") ? '"use strict";' : "";
    const own = includes.filter((file) => !SHARED_INCLUDES.includes(file)).map(harnessFile);
    const built = await build(
      strictness + withOwnThrows(own.join("\n") + code),
      "task",
      phase ? ["kill"] : ["kill", "suspend"],
      compile,
    );
    const judgeFailures = (failures, stops = 0): Result => {
      if (failures.length === 0) return { verdict: "right", notes: [], stops };
      if (!passesInNode(strictness + code, includes, phase))
        return { verdict: "does not apply", notes: ["fails in Node"] };
      return { verdict: "WRONG", notes: failures, stops };
    };
    if (built.refusal) return phase ? judgeFailures([]) : { verdict: "refused", notes: [built.refusal] };
    if (built.fault) return judgeFailures([built.fault]);
    if (phase) return judgeFailures(["built an invalid program"]);
    return {
      programs: (["kill", "suspend"] as const).map(
        (driver, index) =>
          (compile === "off"
            ? driven(HARNESS, built.codes[index], driver)
            : drivenCompiled(HARNESS, built.tasks[index], driver === "kill" ? "never" : "always")) +
          'print("@end .")',
      ),
      judge(outputs) {
        const [kill, suspend] = outputs.map(readOutput);
        // The two builds name their variables differently, so only the kinds of failure can be compared.
        const kindsOf = ({ failures }) =>
          failures.at(-1)?.startsWith("unfinished")
            ? "unfinished"
            : failures.map((each) => each.split(" ")[0]).join();
        const onlySuspended =
          kindsOf(kill) === kindsOf(suspend) ? [] : [`suspension ${suspend.failures.at(-1)}`];
        const result = judgeFailures(
          [...new Set(kill.failures), ...onlySuspended],
          kill.stops + suspend.stops,
        );
        const isGap = result.verdict === "WRONG" && kill.unmodelled.length > 0;
        return isGap ? { verdict: "not modelled", notes: kill.unmodelled } : result;
      },
    };
  }

  const filesIn = (folder, recursive) =>
    (existsSync(join(root, "test", folder))
      ? readdirSync(join(root, "test", folder), { recursive, encoding: "utf8" })
      : []
    ).map((file) => `${folder}/${file}`);
  const names = [
    ...FOLDERS.flatMap((folder) => filesIn(folder, true)),
    ...SHALLOW_FOLDERS.flatMap((folder) => filesIn(folder, false)),
  ];
  const tests = names
    .filter((name) => name.endsWith(".js") && !name.includes("_FIXTURE"))
    .sort()
    .map((name) => ({ name, text: readFileSync(join(root, "test", name), "utf8") }));
  return {
    tests,
    plan,
    explain: ({ name, text }, failures) => differencesBehind(failures, { name, ...read(text) }),
  };
}
