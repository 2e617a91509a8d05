/** Declarations of all that any built-in board has. types/espruino.d.ts adds closer signatures to them. */
import type { BuiltIn, FactsFile, ParameterType } from "../../hal/boards/facts/shape";

type Entry = FactsFile["builtIns"][number];

const PARAMETER_TYPES: Record<ParameterType, string> = {
  int: "number | boolean",
  float: "number | boolean",
  bool: "unknown",
  pin: "PinLike",
  any: "any",
  rest: "any[]",
};
const RESULT_TYPES: Record<string, string> = {
  int: "number",
  float: "number",
  bool: "boolean",
  pin: "Pin",
  Graphics: "Graphics",
  Serial: "Serial",
  SPI: "SPI",
  I2C: "I2C",
  StorageFile: "StorageFile",
  Promise: "Promise<any>",
};
/** TypeScript's own library declares these, so they get only the members that it lacks. */
const STANDARD = new Set(
  `Array ArrayBuffer Boolean DataView Date Error Function JSON Math Number Object Promise RegExp String
  ReferenceError SyntaxError TypeError`.split(/\s+/),
);
const DECLARED_BY_TYPESCRIPT =
  /^(ArrayBufferView|(Uint|Int|Float)(8|8Clamped|16|32|64)Array|Infinity|NaN|arguments|globalThis|eval|is(NaN|Finite)|parse(Int|Float)|(de|en)codeURIComponent)$/;
const RESERVED_WORDS = /^(function|var|default|class|new|in|enum)$/;

/** espruino.d.ts has the whole truth about these. A signature that took anything would hide every mistake in a call. */
const EXACT = new Set(
  `setWatch setTimeout setInterval pinMode analogWrite shiftOut Pin.mode Pin.pwm I2C.setup SPI.setup Serial.setup
  Storage.open Graphics.createArrayBuffer Waveform.Waveform Waveform.startInput Waveform.startOutput`.split(
    /\s+/,
  ),
);

function isExact({ owner, name }: Entry): boolean {
  return EXACT.has(owner ? `${owner}.${name}` : name);
}

/** The signatures that `typingsFor` leaves out. With them, the build accepts all that its first releases did. */
export function lenientTypingsFor(facts: FactsFile): string {
  const lines = unique(facts.builtIns)
    .filter(isExact)
    .map((entry) => {
      const { owner, ofInstances } = entry;
      if (!owner) return `declare function ${memberText(entry)}`;
      const isModule = facts.builtIns.some(({ name, kind }) => name === owner && kind === "module");
      return `interface ${owner}${ofInstances ? "" : isModule ? "Module" : "Statics"} { ${memberText(entry)} }`;
    });
  return [...headOf(facts), ...lines, ""].join("\n");
}

function headOf({ version }: FactsFile): string[] {
  return [
    `// Written by \`make facts\` from the names and signatures in Espruino ${version}.`,
    "/* eslint-disable */",
  ];
}

export function typingsFor(facts: FactsFile): string {
  const entries = unique([...facts.builtIns, ...pinsOf(facts)]).filter(
    ({ owner, name }) => !DECLARED_BY_TYPESCRIPT.test(owner ?? name),
  );
  const note = ({ only }: Entry): string => {
    const ids = facts.firmwares.map(({ id }) => id).filter((id) => only?.includes(id) ?? true);
    return ids.length < facts.firmwares.length ? `/** Only on ${ids.join(", ")}. */ ` : "";
  };
  const block = (name: string, members: Entry[], more: string[] = []): string[] => {
    const lines = [
      ...members.filter((member) => !isExact(member)).map((member) => note(member) + memberText(member)),
      ...more,
    ];
    return [`interface ${name} {`, ...lines.map((line) => `  ${line}`), "}"];
  };

  const declare = (entry: Entry): string[] => {
    const { name, kind } = entry;
    if (isExact(entry)) return [];
    if (kind === "function") return [`${note(entry)}declare function ${memberText(entry)}`];
    if (kind === "value") return [`${note(entry)}declare const ${memberText(entry)}`];
    const members = entries.filter(({ owner }) => owner === name);
    const statics = members.filter(({ ofInstances }) => !ofInstances);
    const ofInstances = members.filter((member) => member.ofInstances);
    const stem = name[0].toUpperCase() + name.slice(1);
    if (kind === "module") {
      // Modules differ from board to board, and those in JavaScript declare nothing.
      const open = name === "Storage" ? [] : ["[other: string]: any;"];
      return [
        ...block(`${stem}Module`, statics, open),
        `${note(entry)}declare function require(name: "${name}"): ${stem}Module;`,
      ];
    }
    if (STANDARD.has(name)) return additionsTo(name, members, block);
    const hasConstructor = statics.some((member) => member.kind === "constructor");
    const hasInstances = hasConstructor || ofInstances.length > 0;
    const ofClasses = [`prototype: ${name};`, ...(hasConstructor ? [] : [`new (): ${name};`])];
    return [
      ...(hasInstances ? block(name, ofInstances) : []),
      ...block(`${stem}Statics`, statics, hasInstances ? ofClasses : []),
      `${note(entry)}declare const ${name}: ${stem}Statics;`,
    ];
  };
  return [
    ...headOf(facts),
    // TypeScript tries overloads in order, so the modules come before the plain `require`.
    ...entries.filter(({ kind }) => kind === "module").flatMap(declare),
    ...entries.filter(({ owner, kind }) => !owner && kind !== "module").flatMap(declare),
    "",
  ].join("\n");
}

function additionsTo(
  name: string,
  members: Entry[],
  block: (name: string, members: Entry[]) => string[],
): string[] {
  const standard = Reflect.get(globalThis, name);
  const added = members.filter(
    (member) =>
      member.kind !== "constructor" &&
      member.name !== "length" &&
      !(member.name in (member.ofInstances ? standard.prototype : standard)),
  );
  // As methods of every object, `on` and the like would clash with an app's optional fields of those names.
  const ofInstances = added
    .filter((member) => member.ofInstances)
    .map((member): Entry => (name === "Object" ? { ...member, kind: "value", type: "any" } : member));
  const statics = added.filter((member) => !member.ofInstances);
  return [
    ...(ofInstances.length > 0
      ? block(/^(Array|Promise)$/.test(name) ? `${name}<T>` : name, ofInstances)
      : []),
    ...(statics.length > 0
      ? block(typeof standard === "function" ? `${name}Constructor` : name, statics)
      : []),
  ];
}

function pinsOf({ firmwares }: FactsFile): Entry[] {
  return firmwares.flatMap(({ id, pins }) =>
    pins.map(({ name }): Entry => ({ name, kind: "value", type: "pin", only: [id] })),
  );
}

/** Where boards differ in a signature, the one that says most serves for all. */
function unique(entries: Entry[]): Entry[] {
  const detail = ({ parameters = [], type }: Entry): number => parameters.length + Number(type !== "any");
  const found = new Map<string, Entry>();
  for (const entry of entries) {
    const key = [entry.owner, entry.name, entry.ofInstances, entry.kind === "module"].join();
    const other = found.get(key) ?? entry;
    const closer = detail(entry) > detail(other) ? entry : other;
    found.set(key, { ...closer, only: entry.only && other.only && [...other.only, ...entry.only] });
  }
  return [...found.values()];
}

function memberText({ owner, name, kind, parameters = [], type }: BuiltIn): string {
  const result = type === undefined ? "void" : (RESULT_TYPES[type] ?? "any");
  if (kind === "value") return `${name}: ${result};`;
  const list = parameters.map(([label, accepted], index) => {
    const word = label.replace(/\W/g, "").replace(RESERVED_WORDS, "$&_");
    // The firmware takes a missing argument for undefined, but can do nothing without its pin.
    const optional = index === 0 && accepted === "pin" && !name.endsWith("Indicator") ? "" : "?";
    const type =
      accepted === "any" && /callback$/i.test(word) ? "Espruino.AnyCallback" : PARAMETER_TYPES[accepted];
    return `${accepted === "rest" ? `...${word}` : word + optional}: ${type}`;
  });
  return kind === "constructor"
    ? `new (${list.join(", ")}): ${owner};`
    : `${name}(${list.join(", ")}): ${result};`;
}
