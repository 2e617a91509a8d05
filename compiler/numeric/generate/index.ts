/* From the compiled instances to an image, with its ways in from the kernel and from the interpreter. */
import type { compiled as RuntimeLinks } from "../../../firmware/runtime/compiled/board-setup";
import { HEADER_BYTES } from "../../../firmware/runtime/compiled/saved-stack";
import { compileRoutines, type MachineCode } from "../../thumb";
import { BASE, int, type Operand, type Routine } from "../../thumb/ir";
import type { Instance } from "../infer/instance";
import { NEVER } from "../infer/type";
import { below, isRecursive } from "./checkpoints";
import { convert } from "./convert";
import type { Emitter } from "./emitter";
import { constant, type Value } from "./forms";
import { type Design, Image } from "./image";
import { mayHoldLock, ownedBox, takeAs } from "./locks";
import * as switching from "./switching";
import * as helpers from "./tagged";

/** The runtime's own calls push up to so many values. */
const HOOK_ARGUMENTS = 4;
/** Room for the held values of calls that are on the stack more than once. */
const RECURSION_SLOTS = 192;
/** By the numbers of faults.ts. */
const FAULT_HOOK = `function (fault) {
  var Kind = fault > 1 ? Error : TypeError;
  throw new Kind(["Compiled code cannot take this kind of value here", "Cannot use a property of undefined or null",
    "Offset is outside the DataView", "Too much recursion", "There is no stretch of free memory that is long enough"][fault]);
}`;

/** How the image is entered, and what the interpreted part of the app has. */
export interface Surroundings {
  /** For each task. */
  roots: (Instance | undefined)[];
  /** The functions that the console enters as the kernel does a task. */
  forConsole: Instance[];
  /** For each task: whether its jobs may be suspended in compiled code. */
  suspends: boolean[];
  /** For each task: a function that has to run before each job. */
  preparations: (string | undefined)[];
  /** What interpreted code calls, each with whether its list of arguments starts with a `this`. */
  called: { target: Instance; hasSelf: boolean }[];
  /** The compiler's own globals that the app has, such as `$S`. */
  globals: Set<string>;
}

export interface Generated {
  code: MachineCode;
  image: Image;
  /** What each task that can be suspended needs for it. */
  roomBytes: number;
  links: typeof RuntimeLinks;
}

export function generate(design: Design, around: Surroundings): Generated {
  const { suspends, called, globals } = around;
  const { instances } = design.needs;
  const links: typeof RuntimeLinks = {
    heldCount: 1,
    argumentCount: 0,
    taskCount: suspends.length,
    suspends: suspends.reduce((bits, does, task) => bits | (Number(does) << task), 0),
    outgrowsRoom: false,
    isCalled: called.length > 0,
    passesStops: false,
    catches: instances.some((instance) => [...instance.liveNodes()].some(({ op }) => op === "try")),
    defersStops: globals.has("$H"),
  };
  // A first draft shows how much of the runtime is needed.
  const draft = new Image(design, links);
  const reached = write(draft, around);
  const callsOut = reached.has(draft.runtime("callHook"));
  const recurses = instances.some(isRecursive);
  const slots = [...draft.slotCounts.values()].reduce((sum, count) => sum + count, 0);
  links.argumentCount = draft.mostArguments + HOOK_ARGUMENTS;
  const reentered = recurses && slots > 0 ? RECURSION_SLOTS : links.isCalled ? 2 * slots : 0;
  links.heldCount =
    callsOut || links.isCalled || reached.has(draft.runtime("push"))
      ? slots + reentered + 4 * links.argumentCount
      : 0;
  links.passesStops =
    links.suspends !== 0 && globals.has("$Y") && (links.isCalled || instances.some(callsInterpreted));
  links.outgrowsRoom = links.catches || (links.suspends !== 0 && (recurses || links.passesStops));
  links.defersStops &&= callsOut || links.isCalled;

  const image = new Image(design, links);
  write(image, around, links);
  const code = compileRoutines(image.exports);
  const roomOf = (root: Instance | undefined, task: number): number =>
    root && suspends[task]
      ? code.stackBytes[`task${task}`] +
        4 *
          [root, ...below(root)].reduce((sum, each) => sum + image.slotCounts.get(each)!, links.argumentCount)
      : 0;
  return {
    code,
    image,
    links,
    roomBytes: links.suspends ? HEADER_BYTES + Math.max(...around.roots.map(roomOf)) : 0,
  };
}

/** Whether it may call an interpreted function of the app's, other than through a built-in. */
export function callsInterpreted(instance: Instance): boolean {
  return [...instance.liveNodes()].some((node) => {
    const call = node.op === "call" ? instance.calls.get(node) : undefined;
    if (call?.how === "dynamic") return call.interpreted.length > 0 || !isOfFirmware(instance, call.callee);
    return call?.how === "island" || node.op === "new";
  });
}

function isOfFirmware(instance: Instance, { op, args }: Instance["graph"]["nodes"][number]): boolean {
  return op === "builtIn" || (op === "getField" && isOfFirmware(instance, args[0]));
}

const addressOf = (b: Emitter, routine: Routine): Operand =>
  b.compute("sub", [BASE, { value: 0, symbol: routine }]);

function write(
  image: Image,
  { roots, forConsole, preparations, called, globals }: Surroundings,
  links?: typeof RuntimeLinks,
): Set<Routine> {
  const { entries } = image.exports;
  [...roots, ...forConsole].forEach((root, task) => {
    if (!root) return;
    const body = image.entry(`task${task}`, 1, 1, (b, [frame]) => {
      if (preparations[task]) b.runtime("unlock", helpers.askHook(b, preparations[task], 0));
      const result = callWith(b, root, [
        image.needs.ofParameters(root)[0]
          ? { form: "handle", words: [image.constant(b, "global")], type: root.self.type }
          : constant(undefined),
        { form: "int", words: [frame], type: root.parameters[0]?.type ?? NEVER },
      ]);
      if (mayHoldLock(result)) b.runtime("unlock", ownedBox(b, result));
      b.returns(int(0));
    });
    entries.set(`task${task}`, body);
    entries.set(
      `start${task}`,
      image.entry(
        `start${task}`,
        1,
        0,
        (b, [frame]) => (b.runtime("runForKernel", addressOf(b, body), frame), b.returns()),
      ),
    );
  });
  called.forEach(({ target, hasSelf }, index) =>
    entries.set(`called${index}`, calledBody(image, `called${index}`, target, hasSelf)),
  );

  const offer = (...names: string[]): void =>
    names.forEach((name) => entries.set(name, image.runtimeEntry(name)));
  image.word("place");
  offer("meetKernel", "lock", "findKinds");
  if (called.length > 0) offer("runForInterpreter");
  if (links?.passesStops) offer("resume");
  if (links?.catches) offer("throwAgain");
  if (links?.suspends) offer("addRoom");
  for (const [name, routine] of Object.entries(image.cells.entries())) entries.set(name, routine);

  const giving = (name: string, give: (b: Emitter) => Operand) => (): Routine =>
    image.helper(name, 0, 1, (b) => b.returns(give(b)));
  const hook = (source: string): (() => Routine) => giving(source, (b) => image.constant(b, source));
  const reached = image.provide({
    enter: switching.enter,
    reenter: switching.reenter,
    rewind: switching.rewind,
    leave: switching.leave,
    pause: () => switching.pause(image.runtimeEntry("onPause")),
    faultHook: hook(FAULT_HOOK),
    sameHook: hook("function (a, b) { return a === b; }"),
    storeHook: hook("function (value, key, holder) { holder[key] = value; }"),
    protoName: giving("protoName", (b) => image.text(b, "__proto__")),
    busPrototype: hook("new I2C().__proto__"),
    queueHook: hook("global.$G && $G[0]"),
    printHook: hook("global.$G && $G[1]"),
    holdHook: hook("$B"),
    pushHook: hook("[].push"),
    lastIndexOfHook: hook('"".lastIndexOf'),
    stopHook: hook(`function () { ${globals.has("$S") ? "$S(1);" : ""} }`),
    continuationHook: hook("function (record) { $K = [$K, $resumeCompiled, 0, [0, record]]; throw $E; }"),
    outcomeHook: hook("$V"),
    roomHook: hook(
      'function (x) { return typeof x === "number" ? E.toFlatString({ data: 0, count: x }) : x && E.getAddressOf(x, true); }',
    ),
    stoppedName: giving("stoppedName", (b) => image.nameConstant(b, "$K")),
    deferralsName: giving("deferralsName", (b) => image.nameConstant(b, "$H")),
  });
  if (image.wanted.some((each) => "variable" in each)) offer("findName");
  if (reached.has(image.runtime("storedLength"))) offer("findLengths");
  return reached;
}

function callWith(b: Emitter, target: Instance, given: Value[]): Value {
  const { routine, parameters, result } = b.image.conventionOf(target);
  const words = parameters.flatMap(({ form }, at) => convert(b, given[at] ?? constant(undefined), form));
  return { ...result, words: b.call(routine, words) };
}

/** `(list) => result`. The stretch lets go of the slots as it ends. */
function calledBody(image: Image, name: string, target: Instance, hasSelf: boolean): Routine {
  return image.entry(name, 1, 1, (b, [list]) => {
    const { parameters } = image.conventionOf(target);
    image.noteArguments(parameters.length);
    b.runtime("open", int(parameters.length));
    const given = parameters.map(({ form, type }, at): Value => {
      if (form === "constant") return constant(undefined);
      if (at === 0 && !hasSelf) return { form: "handle", words: [image.constant(b, "global")], type };
      return takeAs(b, type, b.runtime("getItem", list, int(hasSelf ? at : at - 1)), () => int(at + 1));
    });
    b.returns(ownedBox(b, callWith(b, target, given)));
  });
}
