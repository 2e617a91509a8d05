/** Loads modules on the emulated Pico, many to a boot, and describes what they export. */
import { pico } from "../../hal/boards/espruino";
import { firmwaresOf } from "../../hal/boards/facts";
import { runOnBoard } from "../../harness/board";

export interface Load {
  name: string;
  /** Statements that end with the module's exports in the global `exported`. */
  code: string;
}

const BATCH_BYTES = firmwaresOf(pico)[0].storageBytes - 1500;
const SECONDS_FOR_EACH = 1.5;
export const TOO_LARGE = "throws: too large for Storage";

/** Names, types and plain values, two levels deep, with a function's prototype. Long text goes as its checksum. */
const REPORTER = `var $F=false,$K,$R,$C,$T,exported;function $B(){}
function describe$(v,depth){
if(typeof v=="string")return v.length+"#"+E.CRC32(v);
if(v===null||typeof v!="object"&&typeof v!="function")return""+v;
if(v.buffer&&v.byteLength)return v.length+"#"+E.CRC32(v);
if(Array.isArray(v))return"["+v.length+"]";
if(!depth)return typeof v;
var names=Object.keys(v).filter(function(k){return k!="prototype"}).sort().map(function(k){return k+":"+describe$(v[k],depth-1)});
if(typeof v=="function"&&v.prototype)names=names.concat(Object.keys(v.prototype).filter(function(k){return k!="constructor"&&k!="__proto__"}).sort());
return(typeof v)[0]+"{"+names+"}"}
function load$(name,run){var text;try{run();text=describe$(exported,2)}catch(e){text="throws: "+e}
exported=undefined;Modules.removeAllCached();clearInterval();clearWatch();print("\\n<<"+name+" "+text+">>")}
`;

/** By name: a description of the exports, or "throws: …". */
export function loadAll(loads: Load[]): Map<string, string> {
  const results = new Map<string, string>();
  const statementOf = ({ name, code }: Load) => `load$("${name}",function(){${code}\n});\n`;
  let waiting = loads.filter(
    (load) => statementOf(load).length <= BATCH_BYTES || !results.set(load.name, TOO_LARGE),
  );
  while (waiting.length > 0) {
    let bytes = 0;
    const batch = waiting.filter((load) => (bytes += statementOf(load).length) <= BATCH_BYTES);
    const { output } = runOnBoard(
      REPORTER + batch.map(statementOf).join(""),
      5 + SECONDS_FOR_EACH * batch.length,
    );
    for (const [, name, text] of output.matchAll(/<<(\S+) (.*?)>>/gs)) results.set(name, text);
    // One that ends the boot code takes the rest with it. They go again, and it goes first, on a fresh board.
    if (!results.has(batch[0].name))
      results.set(batch[0].name, `throws: ${/Uncaught.*|ERROR.*/.exec(output)?.[0] ?? "never ends"}`);
    waiting = waiting.filter(({ name }) => !results.has(name));
  }
  return results;
}
