/* Espruino's own tests. One passes if it leaves `result` truthy. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "../../harness/bare-build";
import { driven, readOutput } from "./drivers";
import { FROM_A_CRASH, type Plan, type Suite } from "./suite";

const OPENS_SOCKETS = /require\(\s*["'](http|net|dgram|tls)["']/;

/** What no build can keep: the size of variables, and a function's text. */
const INSPECTS = "tostring nullish function_replacewith gps_mem_leak string_indexof_2"
  .split(" ")
  .map((name) => `test_${name}.js`);

const FINISH = `function finish(){if(!readResult())print("@fail value result");print("@end .")}function readResult(){return global.result}`;
const EXPOSE_RESULT = 'global.readResult = function () { return typeof result !== "undefined" && result; };';

async function plan({ text }): Promise<Plan> {
  if (FROM_A_CRASH.test(text)) return { verdict: "left out", notes: ["comes from a crash"] };
  if (OPENS_SOCKETS.test(text)) return { verdict: "left out", notes: ["opens sockets"] };
  const source = `${EXPOSE_RESULT} ${text}`;
  const [top, task] = [
    await build(source, "top level", ["kill"]),
    await build(source, "task", ["kill", "suspend"]),
  ];
  const runs = [
    { label: "top level", plain: 0, code: top.codes?.[0], driver: "once" },
    { label: "task", plain: 1, code: task.codes?.[0], driver: "once" },
    { label: "suspended", plain: 1, code: task.codes?.[1], driver: "suspend" },
  ].filter(({ code }) => code);
  return {
    programs: [
      driven(FINISH, `${source}\n;$T=[function(){}]`, "once"),
      driven(FINISH, `$T=[function(){${source}\n}]`, "once"),
      ...runs.map(({ code, driver }) => driven(FINISH, code, driver as "once")),
    ],
    judge(outputs) {
      const [plain, built] = [outputs.slice(0, 2), outputs.slice(2)].map((part) => part.map(readOutput));
      if (plain[0].failures.length && plain[0].unmodelled.length)
        return { verdict: "not modelled", notes: plain[0].unmodelled };
      if (plain[0].failures.length) return { verdict: "does not apply", notes: ["fails without the build"] };
      const failures = runs.flatMap((run, index) =>
        plain[run.plain].failures.length ? [] : built[index].failures.map((each) => `${run.label}: ${each}`),
      );
      failures.push(...[top.fault, task.fault].filter(Boolean));

      if (failures.length) return { verdict: "WRONG", notes: failures };
      if (top.refusal) return { verdict: "refused", notes: [top.refusal] };
      return { verdict: "right", notes: [], stops: built.at(-1).stops };
    },
  };
}

export function espruinoTests(folder): Suite {
  const names = readdirSync(folder).filter((name) => name.endsWith(".js"));
  return {
    tests: names.sort().map((name) => ({ name, text: readFileSync(join(folder, name), "utf8") })),
    plan,
    explain: ({ name }) => (INSPECTS.includes(name) ? ["inspects memory or source text"] : undefined),
  };
}
