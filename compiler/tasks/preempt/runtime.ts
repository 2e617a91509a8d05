/* The code that checkpoints and wrappers call. An app gets only the parts that it mentions. */
import type * as t from "@babel/types";
import { parseOwnCode } from "../lower/library";
import { variablesIn } from "../../syntax/variables";

/** A string, because Espruino takes milliseconds to build an Error's stack text. */
const STOP = '"$stop"';
/** The stack that has to be free for segments to run inside a callback of others. */
const NESTED_DRIVE_BYTES = 6_000;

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
  const unbroken = `$H--; ${when("$callee", "$callee = caller;")}`;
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
        ${when("$callee", "var caller = $callee; $callee = 0;")}
        $H++;
        try { action = action(); } catch (error) { ${unbroken} throw error; }
        ${unbroken}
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
      ${mentioned.has("$callee") ? "var $rewind" : "$R"} = function (call) {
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

    // See segments.ts. A segment sets $callee to its own activation before a call, and a segmented function then puts its new one there.
    $callee: `
      var $callee = 0;

      function $drive(call) {
        for (;;) try {
          for (; call.n && !($F && !$H); $callee = 0) call = call.n(call);
          return $K = call.n && call;
        } catch (exception) {
          $callee = 0;
          if ($K) return $K = call;
          if (exception === $E) throw exception;
          // The way up to a handler is long in a recursion, so a stop may come between.
          while (!call.h && (call = call.u) && !($F && !$H));
          if (!call) throw exception;
          call.n = call.h || function (again) { throw again.r; };
          call.r = exception;
        }
      }

      function $segmented(run) {
        return function (frame) {
          $drive({ n: function (call) { return $callee = call.u, run(frame), $callee; }, u: { n: 0 } });
        };
      }

      $R = ${
        ["$Y", "$J", "$D"].some((name) => mentioned.has(name))
          ? `function (call) { ${when("$J", "$J = true;")} ${leave} (${when("$Y", "!call.n ? $rewind :")} $drive)(call); }`
          : "$drive"
      };`,
    // For a caller that is no segment, such as a handler. A job that is only ever killed may still be stopped in it.
    $runAtOnce: `
      function $runAtOnce() {
        var call = $callee, caller = call.u = { n: $callee = 0 };
        ${when("$O", `$H > 1 && $O("a callback", ${NESTED_DRIVE_BYTES});`)}
        var step = ${when("$J", "$J === false ? 0 :")} 1;
        $H += step;
        try { $drive(call); } catch (error) { $H -= step; throw error; }
        $H -= step;
        ${when("$J", "if ($K) throw $E;")}
        return caller.r;
      }`,
    $made: `
      function $made(call) {
        return call.r && (typeof call.r === "object" || typeof call.r === "function") ? call.r : call.k;
      }`,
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
