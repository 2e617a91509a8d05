/** Globals, pins, members and modules that the app uses and its board lacks. */
import type { Use } from "../../../compiler/tasks";
import {
  FACTS_VERSION,
  type Firmware,
  FIRMWARES,
  globalsOf,
  membersOf,
  modulesOf,
} from "../../../hal/boards/facts";
import type { Finding, Subject } from "./findings";

const PIN_NAME = /^([A-HV]\d\d?|(LED|BTN)\d*)$/;
const REQUIRED = /^require\("(.*)"\)$/;

export function checkNames({ app, uses, firmwares }: Subject): Finding[] {
  if (firmwares.length === 0) return [];
  const added = new Set(
    uses.flatMap((use) => (use.name === "Modules.addCached" && use.argument?.(0).constants) || []),
  );
  const lacking = (name: string): string | undefined => {
    if (firmwares.some((firmware) => has(firmware, name))) return undefined;
    const module = REQUIRED.exec(name)?.[1];
    if (module !== undefined) {
      if (added.has(module) || !FIRMWARES.some((firmware) => has(firmware, name))) return undefined;
      return (
        `the module ${module} is not built into the board ${app.board.name}. Save it as modules/${module}.js beside the app. ` +
        `If it is in the board's Storage, or in a firmware of your own, write global.${name}.`
      );
    }
    if (PIN_NAME.test(name))
      return `the board ${app.board.name} has no pin ${name}. Its pins are ${pinList(firmwares[0])}.`;
    // Where the board lacks the owner too, that is said once.
    const owner = name.slice(0, Math.max(0, name.lastIndexOf(".")));
    if (owner && !firmwares.some((firmware) => classOf(firmware, owner))) return undefined;
    const others = new Set(FIRMWARES.filter((firmware) => has(firmware, name)).map(({ title }) => title));
    if (others.size === 0) return undefined;
    return (
      `the board ${app.board.name} has no ${name.replace(/^.*\(\)/, "method ")} in Espruino ${FACTS_VERSION}; it is on ${[...others].join(", ")}. ` +
      "Do without it, or test for it with typeof."
    );
  };

  const texts = new Map<string, string | undefined>();
  return uses
    .filter((use) => !use.isOptional)
    .flatMap((use: Use) => {
      const name = use.name.replace(/^new (?=[\w.]+$)/, "");
      if (!texts.has(name)) texts.set(name, lacking(name));
      const text = texts.get(name);
      // To read a missing member is no error, and fonts add methods to a screen.
      const throws =
        !name.includes(".") ||
        (use.argument !== undefined && /^\w+\.\w+$/.test(name) && !name.startsWith("g."));
      return text ? [{ place: use.place, text, isFatal: throws && use.when !== "maybe" }] : [];
    });
}

function has(firmware: Firmware, name: string): boolean {
  const module = REQUIRED.exec(name)?.[1];
  if (module !== undefined) return modulesOf(firmware).includes(module);
  const dot = name.lastIndexOf(".");
  if (dot < 0) return globalsOf(firmware).includes(name);
  const owner = classOf(firmware, name.slice(0, dot));
  return (
    owner !== undefined && membersOf(firmware, owner).some((member) => member.name === name.slice(dot + 1))
  );
}

/** The class or module whose members a value has, as far as the facts tell. */
function classOf(firmware: Firmware, path: string): string | undefined {
  const module = REQUIRED.exec(path)?.[1];
  // A module in JavaScript has members that the facts do not list.
  if (module !== undefined) return membersOf(firmware, module).length > 0 ? module : undefined;
  if (/^Graphics\.create(ArrayBuffer|Callback)\(\)$/.test(path)) return "Graphics";
  const name = /^new (\w+)\(\)$/.exec(path)?.[1] ?? path;
  const global = firmware.builtIns.find(
    (each) => !each.owner && each.name === name && each.kind !== "module",
  );
  return global?.kind === "class" ? name : global?.type;
}

/** Such as "A0 to A15, B0 to B10, H0, LED1". */
function pinList({ pins, pinAliases }: Firmware): string {
  const names = pins.map(({ name }) => name);
  const follows = (index: number): boolean =>
    names[index] === names[index - 1]?.replace(/\d+/, (number) => String(Number(number) + 1));
  const runs = names.map((name, index) =>
    !follows(index) ? `, ${name}` : follows(index + 1) ? "" : ` to ${name}`,
  );
  return [runs.join("").slice(2), ...Object.keys(pinAliases).sort()].join(", ");
}
