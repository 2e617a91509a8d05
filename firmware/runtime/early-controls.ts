/** An app may pause a task, or set its rate, from its top level. That runs before the kernel, so the calls wait. */

declare const global: AbiGlobals;
declare function print(line: string): void;

/** What the bundle's first line has to say for that. */
export const EARLY_CONTROLS = "var $Q=[],$N=function(t,f){$Q.push(t,f)};";

/** Makes `control` the global `$N`, and gives it the calls that have waited. */
export function takeEarlyControls(control: typeof $N): void {
  const calls = global.$Q!;
  global.$N = control;
  global.$Q = undefined;
  for (let at = 0; at < calls.length; at += 2) {
    const least = control(calls[at], calls[at + 1]);
    if (least)
      print(
        "setEvery at the top level is refused: task " + calls[at] + " needs " + least + " frames or more",
      );
  }
}
