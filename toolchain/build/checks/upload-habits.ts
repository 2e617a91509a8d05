/** What works only when Espruino's own tools upload a program, or when the firmware loads its modules. */
import { callsOf, type Finding, type Subject } from "./findings";

const MACHINE_CODE_CURE =
  "is compiled by the Web IDE as it uploads, and throws on a board. Upload it with the IDE once, " +
  "and put the E.nativeCall(…) that the IDE made of it in its place.";

export function checkUploadHabits({ uses }: Subject, bundledModules: string[]): Finding[] {
  const machineCode = uses.filter(({ name }) => /^E\.(compiledC|asm)$/.test(name));
  const byName = [
    ...callsOf(uses, /^Modules\.(getCached|removeCached|removeAllCached)$/),
    ...callsOf(uses, /^require$/).filter(
      ({ argument }) =>
        argument(0).varies || argument(0).constants.some((name) => bundledModules.includes(String(name))),
    ),
  ];
  return [
    ...machineCode.map(({ name, place, when }) => ({
      place,
      text: `${name} ${MACHINE_CODE_CURE}`,
      isFatal: when !== "maybe",
    })),
    ...uses
      .filter(({ name }) => name === '"compiled"')
      .map(({ place }) => ({
        place,
        text: 'only the Web IDE compiles a "compiled" function, so here it is interpreted. Write "jit" to have the board compile it.',
      })),
    ...(bundledModules.length > 0 ? byName : []).map(({ place }) => ({
      place,
      text: 'the modules in modules/ become part of the app, and the board does not know their names. Reach them only by require("NAME"), with the name written out.',
    })),
    ...callsOf(uses, /\.eraseAll$/).map(({ place }) => ({
      place,
      text:
        "eraseAll() erases the app too, which runs from Storage. Its jobs throw from then on, and the board starts empty. " +
        "Erase the app's own files by name.",
    })),
    ...callsOf(uses, /^save$/).map(({ place, when }) => ({
      place,
      text: "save() throws in a program that is stored as boot code. Leave it out: dvs flash stores the app, and Storage can keep its data.",
      isFatal: when === "boot",
    })),
  ];
}
