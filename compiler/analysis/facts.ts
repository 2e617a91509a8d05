/* What the build has to know of an app to choose the parts of the kernel. Each fact errs towards yes. */
import * as t from "@babel/types";
import { allNodes, functionsIn, isCall, propertyName, targetOf } from "../syntax/tree";
import { isBuiltIn, variablesIn } from "../syntax/variables";
import { codeGivenTo, isGlobalObject } from "./builtin-calls";
import { TYPED_ARRAY, words } from "./builtins";
import { FUNCTION, NUMERIC } from "./kinds";
import { analyse } from ".";

export type AppFacts = Habits & Needs;

/** What the app itself does. */
interface Habits {
  prints: boolean;
  readsClock: boolean;
  setsTimers: boolean;
  movesConsole: boolean;
  touchesPins: boolean;
  /** It may listen to pins or events. */
  hasHandlers: boolean;
  usesPromises: boolean;
  /** It has a way to keep more and more memory. */
  mayLeak: boolean;
}

/** What its compiled code needs: memory for its functions, and the globals that it shares with the kernel. */
interface Needs {
  functionCount: number;
  /** `$F` */
  hasCheckpoints: boolean;
  /** `$H` */
  defersStops: boolean;
  /** `$D` */
  countsStack: boolean;
  /** `$R` */
  resumes: boolean;
  /** `$C` */
  asksIfKilled: boolean;
  /** `$N` */
  controlsRates: boolean;
  /** `$B` */
  holdsTopSpeed: boolean;
}

const PIN_USER = /^([A-H]\d\d?|LED\d?|BTN\d?|digital\w+|analog\w+|Pin|p(ee|o)ke?\d+|SPI\d|I2C\d|Serial\d)$/;
const KEEPERS = words("push unshift splice concat assign on setInterval setWatch toFixed toString stringify");

/** `program` is lowered, and has neither unused code nor checkpoints. */
export function habitsOf(program: t.Program): Habits {
  const nodes = allNodes(program);
  const { proved } = analyse(program);
  const texts = nodes.flatMap((node) => (t.isStringLiteral(node) ? [node.value] : []));
  // A string is only data, unless the app may run it as code or use it as a key.
  const runsText = nodes.some((node) => {
    const code = isCall(node) && codeGivenTo(node);
    return code && !proved.isOnly(code, FUNCTION);
  });
  const hasTextKeys = nodes.some(
    (node) => t.isMemberExpression(node) && !propertyName(node) && !proved.isOnly(node.property, NUMERIC),
  );
  const quoted = runsText ? texts.flatMap((text) => text.match(/\w+/g) ?? []) : hasTextKeys ? texts : [];

  const named = (some: t.Node[]): string[] => some.flatMap((node) => propertyName(node) ?? []);
  const globals = new Set([
    ...variablesIn(program).map(({ name }) => name),
    ...named(nodes.filter((node) => t.isMemberExpression(node) && isGlobalObject(node.object))),
    ...quoted,
  ]);
  const properties = new Set([...named(nodes), ...quoted]);
  const methods = new Set([...named(nodes.filter(isCall).map(({ callee }) => callee)), ...quoted]);
  const any = (names: Set<string>, wanted: Iterable<string>): boolean =>
    [...wanted].some((name) => names.has(name));

  const setsTimers =
    any(globals, words("setTimeout setInterval changeInterval")) || properties.has("debounce");
  return {
    prints: any(globals, words("print console")),
    readsClock:
      setsTimers ||
      any(globals, words("getTime Date digitalPulse analogWrite Waveform require")) ||
      any(properties, words("pulse pwm writeAtTime")),
    setsTimers,
    movesConsole: properties.has("setConsole"),
    touchesPins: [...globals].some((name) => PIN_USER.test(name)),
    hasHandlers: any(globals, words("setWatch require")) || methods.has("on"),
    usesPromises: globals.has("Promise") || properties.has("then"),
    mayLeak:
      runsText ||
      any(methods, KEEPERS) ||
      any(globals, words("setInterval setWatch String")) ||
      nodes.some(storesMore),
  };
}

/** `program` is as it will be emitted. */
export function needsOf(program: t.Program): Needs {
  const globals = new Set(variablesIn(program).map(({ name }) => name));
  return {
    functionCount: functionsIn(program).length,
    hasCheckpoints: globals.has("$F"),
    defersStops: globals.has("$H"),
    countsStack: globals.has("$D"),
    resumes: globals.has("$R"),
    asksIfKilled: globals.has("$C"),
    controlsRates: globals.has("$N"),
    holdsTopSpeed: globals.has("$B"),
  };
}

/** A store under a key, a new object that is assigned, or a string that is made longer. */
function storesMore(node: t.Node): boolean {
  if (!t.isAssignmentExpression(node) && !t.isBinaryExpression(node)) return false;
  const { operator, left, right } = node;
  if (operator.startsWith("+")) return [left, right].some((side) => t.isStringLiteral(side));
  if (operator !== "=" || t.isIdentifier(targetOf(node), { name: "$T" })) return false;
  if (t.isMemberExpression(left) && left.computed) return true;
  if (!t.isNewExpression(right)) return t.isArrayExpression(right) || t.isObjectExpression(right);
  return (
    !isBuiltIn(right.callee) || !(TYPED_ARRAY.test(right.callee.name) || right.callee.name === "OneWire")
  );
}
