/* The code that checkpoints and wrappers call. An app gets only the parts that it mentions. */
import type * as t from "@babel/types";
import { parseOwnCode } from "../lower/library";
import { variablesIn } from "../../syntax/variables";

/** A string, because Espruino takes milliseconds to build an Error's stack text. */
const STOP = '"$stop"';

/**
 * $E  The exception that a task may not catch.   $H  Above 0 while no stop is allowed.
 * $D  The stack that recursion has used.         $J  Whether the running job may be suspended.
 * A continuation is the outermost saved call, as [the call inside it, resumer, this, arguments]. Inside the last is the
 * number of the checkpoint. That form is the quickest to build, and a stop is time that every frame has to reserve.
 * A job that is stopped again gives [the new calls, 0, the outer calls that were still waiting].
 */
function parts(mentioned: Set<string>): Record<string, string> {
  const when = (name: string, code: string): string => (mentioned.has(name) ? code : "");
  // The handlers that run next must not inherit the count of the calls that are being left.
  const leave = when("$D", "$D = 0;");
  return {
    $D: "var $D = 0;",
    $E: `var $E = ${STOP};`,
    $H: "var $H = 0;",
    $J: "var $J;",

    $S: `
      function $S(${when("$Y", "site")}) {
        ${when("$H", "if ($H) return;")} ${leave}
        $K = ${when("$Y", "site || 1") || "true"};
        throw $E${when("$O", ` = ${STOP}`)};
      }`,
    $O: `
      function $O(place, neededBytes) {
        if (process.memory(false).stackFree > neededBytes) return;
        ${leave}
        throw $E = "Too much recursion at " + place;
      }`,
    $uninterruptible: `
      function $uninterruptible(action) {
        $H++;
        try { action = action(); } catch (error) { $H--; throw error; }
        $H--;
        return action;
      }`,
    $unbroken: `
      function $unbroken(action) {
        if (typeof action !== "function") return action;
        return function () {
          var self = this, given = arguments;
          return $uninterruptible(function () { return action.apply(self, given); });
        };
      }`,
    $unbrokenIfResumable: "function $unbrokenIfResumable(action) { return $J ? $unbroken(action) : action; }",
    $atTopSpeed: `
      function $atTopSpeed(builtIn) {
        return function () {
          var result;
          $B(1);
          try { result = builtIn.apply(this, arguments); } catch (error) { $B(0); throw error; }
          $B(0);
          return result;
        };
      }`,
    $busAtTopSpeed: `
      function $busAtTopSpeed(bus, methods) {
        for (var i = 0; i < methods.length; i++) bus[methods[i]] = $atTopSpeed(bus[methods[i]]);
        return bus;
      }`,
    $boundAtTopSpeed:
      "function $boundAtTopSpeed(owner, method) { return $atTopSpeed(owner[method]).bind(owner); }",
    $shiftOut: "var $shiftOut = $atTopSpeed(shiftOut);",
    $digitalPulse: "var $digitalPulse = $atTopSpeed(digitalPulse);",
    $analogWrite: "var $analogWrite = $atTopSpeed(analogWrite);",
    $setTime: "var $setTime = $atTopSpeed(setTime);",
    $neopixel: 'var $neopixel = { write: $atTopSpeed(require("neopixel").write) };',
    $Y: `
      // The running resumer, and how the call that it was waiting for ended.
      var $Y, $threw, $outcome, $innerThis;

      function $V(isNew) {
        if ($threw) throw $outcome;
        return isNew && ($outcome === null || typeof $outcome !== "object" && typeof $outcome !== "function") ? $innerThis : $outcome;
      }

      // Each saved call runs to its end and hands its outcome to the next, so the old stack is never rebuilt.
      $R = function (call) {
        var waiting = [];
        ${when("$J", "$J = true;")}
        if (!call[1]) { waiting = call[2]; call = call[0]; }
        for (; typeof call[0] === "object"; call = call[0]) waiting.push(call);
        for (call[3][0] = call[0]; call; call = waiting.pop()) {
          $Y = call[1];
          try {
            ${leave}
            $outcome = $Y.apply(call[2], call[3]);
            $threw = false;
          } catch (exception) {
            if ($K) { $K = [$K, 0, waiting]; return; }
            if (exception === $E) throw exception;
            $outcome = exception;
            $threw = true;
          }
          $innerThis = call[2];
        }
        if ($threw) throw $outcome;
      };`,
  };
}

export function addRuntime(program: t.Program): void {
  const mentioned = new Set(variablesIn(program).map(({ name }) => name));
  for (const name of mentioned)
    for (const other of parts(mentioned)[name]?.match(/\$\w+/g) ?? []) mentioned.add(other);
  const source = Object.entries(parts(mentioned)).flatMap(([name, code]) =>
    mentioned.has(name) ? [code] : [],
  );
  program.body.unshift(...parseOwnCode(source.join("\n")));
}
