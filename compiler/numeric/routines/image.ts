/** An image of nothing but functions of `Math`, which take and give doubles by the soft-float AAPCS. */
import { compileRoutines, type MachineCode } from "../../thumb";
import { newRoutine, RoutineBuilder } from "../../thumb/builder";
import { type Double, Maths } from ".";

/** Each entry has its function's name. */
export function imageOfFunctions(functions: { name: string; count: number }[]): MachineCode {
  const maths = new Maths();
  const entries = functions.map(({ name, count }) => {
    const b = new RoutineBuilder(newRoutine(name, { goal: "speed", isEntry: true }));
    const args = Array.from({ length: count }, (): Double => [b.parameter("core"), b.parameter("core")]);
    b.routine.signature.result = "pair";
    b.close({ op: "return", args: [...maths.double(b, name, ...args)] });
    return [name, b.routine] as const;
  });
  return compileRoutines({ entries: new Map(entries), variables: new Map() });
}
