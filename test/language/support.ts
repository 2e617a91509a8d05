import { runInNewContext } from "node:vm";
import * as assert from "uvu/assert";
import { build } from "../../harness/bare-build";
import { driven, readOutput } from "../conformance/drivers";
import { ENGINES } from "../conformance/engines";
import { hasBoard } from "../../harness/board";
import { countSkipped } from "../../harness/skipped";

/** Node accepts what Espruino misruns, so a real interpreter is the judge. The model stands in where it can. */
const engine = hasBoard ? ENGINES.pico : process.env.DVS_LINUX_ESPRUINO ? ENGINES.linux : ENGINES.model;

/** What fits in a Pico's Storage, and runs in the time that an engine allows. */
const BOOT_BYTES = 16_000;

/** A suspension takes a Pico milliseconds, so it gets fewer. */
const MOST_SUSPENSIONS = hasBoard ? 40 : 1000;

/** `show(value)` prints it exactly, and in the same way in Node and on Espruino. */
const SHOW = `function finish(){}
function textOfValue(v){
if(typeof v=="number")return v===(v|0)||v!==v?""+(v===v?v|0:v):"#"+[].join.call(new Uint32Array(new Float64Array([v]).buffer),":");
if(typeof v=="string")return JSON.stringify(encodeURIComponent(v).replace(/%C2/g,""));
if(typeof v!="object"||!v)return typeof v=="function"?"function":""+v;
if(v.subarray)return "typed"+textOfValue([].slice.call(v));
var parts=[],keys=Object.keys(v),i;
if(Array.isArray(v))for(i=0;i<v.length;i++)parts.push(textOfValue(v[i]));else for(i=0;i<keys.length;i++)parts.push(keys[i]+":"+textOfValue(v[keys[i]]));
return Array.isArray(v)?"["+parts.join()+"]":"{"+parts.join()+"}"}
function show(v){print("@shown",textOfValue(v))}`;

export function onFirmware(test, name, body) {
  if (engine !== ENGINES.model) test(name, body);
  else countSkipped(`${name} (needs ESPRUINO_FIRMWARE or DVS_LINUX_ESPRUINO)`);
}

export function shownByNode(source) {
  const lines = [];
  runInNewContext(`${SHOW};(function(){${source}\n})()`, { print: (_, line) => lines.push(line) });
  return lines;
}

/** Compiles each source alone, so that none gets a mend through another, and runs many in one boot. */
export async function shownByFirmware(sources, overrun: "kill" | "suspend") {
  const boots = [""];
  for (const source of sources) {
    const { codes, ...problem } = await build(source, "task", [overrun]);
    assert.ok(codes, `${JSON.stringify(problem)} in ${source}`);
    const part = `print("@case .");(function(){${codes[0]};})();${overrun === "kill" ? "runJob(firstJob,1e9);" : `stopsMade=0;runSuspended(${MOST_SUSPENSIONS});`}\n`;
    if (boots.at(-1).length + part.length > BOOT_BYTES && boots.at(-1)) boots.push("");
    boots[boots.length - 1] += part;
  }
  const outputs = engine.run(boots.map((code) => `${driven(SHOW, code, "none")}print("@end .")`));
  for (const output of outputs)
    assert.not(
      readOutput(output).failures.some((each) => each.startsWith("unfinished")),
      output.slice(-600),
    );
  return outputs.flatMap((output) =>
    output
      .split("@case .")
      .slice(1)
      .map((part) =>
        [...part.matchAll(/@(?:shown )?((?:(?<=shown )|fail )[^\r\n]*)/g)].map((line) => line[1]),
      ),
  );
}

export async function assertAsNode(sources, overruns = ["kill", "suspend"] as ("kill" | "suspend")[]) {
  const wrong = [];
  for (const overrun of overruns) {
    const shown = await shownByFirmware(sources, overrun);
    sources.forEach((source, index) => {
      const expected = shownByNode(source);
      assert.ok(expected.length, `nothing is shown by ${source}`);
      const differing = expected.flatMap((line, at) =>
        line === shown[index][at] ? [] : [`  ${at}: ${shown[index][at]} for ${line}`],
      );
      if (differing.length || shown[index].length !== expected.length)
        wrong.push(`${overrun}: ${source.slice(0, 300)}`, ...differing.slice(0, 8));
    });
  }
  assert.ok(wrong.length === 0, wrong.join("\n"));
}

/** The numbers among what was shown. */
export function numberOf(text) {
  if (!text.startsWith("#")) return Number(text);
  return new Float64Array(Uint32Array.from(text.slice(1).split(":"), Number).buffer)[0];
}
