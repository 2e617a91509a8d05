import { STEP_KINDS, type StepKind } from "../regex/steps";

const is = (kind: StepKind): string => `USES.${kind} && kind === ${STEP_KINDS.indexOf(kind)}`;

/**
 * The matcher for what Espruino's own gets wrong; regex/steps.ts has its steps. It keeps its forks in a list, so it needs
 * no stack, and it leaves the scanning of characters to Espruino's.
 */
export const regex = `
function $regex(source, flags, first, steps, names) {
  var regex = new RegExp(source, flags);
  if (USES.regexDetails) $describeRegex(regex);
  regex.exec = $exec; regex.test = $test; regex.$first = first; regex.$steps = steps; regex.$names = names;
  return regex;
}

function $describeRegex(regex) {
  var flags = regex.flags;
  regex.global = flags.includes("g"); regex.ignoreCase = flags.includes("i"); regex.multiline = flags.includes("m");
  regex.sticky = flags.includes("y"); regex.dotAll = flags.includes("s");
}

function $test(text) { return this.exec(text) !== null; }

function $exec(text) {
  var moves = /[gy]/.test(this.flags), start = moves && this.lastIndex | 0, found;
  text = String(text);
  start = start > 0 ? start : 0;
  if (USES.wrappedRegex && !this.$steps) { this.$first.lastIndex = start; found = this.$first.exec(text); }
  else if (USES.steps) found = $search(this, text, start);
  if (moves) this.lastIndex = found ? found.index + found[0].length : 0;
  return found;
}

function $search(regex, text, start) {
  for (var first = regex.$first, slots, skipped; start <= text.length; start++) {
    if (first) {
      if (!(skipped = text.substr(start).match(first))) break;
      start += skipped.index;
    }
    if (slots = $follow(regex.$steps, text, start)) return $matchOf(slots, regex.$names, text);
    if (!first) break;
  }
  return null;
}

function $matchOf(slots, names, text) {
  for (var found = [], i = 0; i <= names.length; i++) {
    found.push(slots[2 * i + 1] === undefined ? undefined : text.substring(slots[2 * i], slots[2 * i + 1]));
    if (USES.namedGroups && names[i - 1]) (found.groups = found.groups || {})[names[i - 1]] = found[i];
  }
  found.index = slots[0];
  found.input = text;
  return found;
}

function $follow(steps, text, at) {
  for (var forks = [], slots = [at], next = 0, step, kind, value; step = steps[next++]; ) {
    kind = step[0];
    value = step[1];
    if (${is("text")}) { kind = text.startsWith(value, at); at += value.length; }
    else if (${is("run")}) {
      value = (kind = text.substr(at, step[3])).match(value);
      value = value ? value.index : kind.length;
      kind = value >= step[2];
      if (value > step[2]) forks.push([next, at + value - 1, slots, at + step[2]]);
      at += value;
    }
    else if (${is("fork")}) { forks.push([value, at, slots]); }
    else if (${is("jump")}) { next = value; }
    else if (${is("save")}) { (slots = slots.slice())[value] = at; }
    else if (${is("clear")}) { (slots = slots.slice())[value] = undefined; }
    else if (${is("peek")}) { kind = !text.charAt(at + value).match(step[2]) === !step[3]; }
    else if (${is("boundary")}) { kind = (!text.charAt(at - 1).match(/\\w/) === !text.charAt(at).match(/\\w/)) === !value; }
    else if (${is("progress")}) { kind = slots[value] !== at; }
    else if (${is("repeat")}) {
      value = slots[value + 1] === undefined ? "" : text.substring(slots[value], slots[value + 1]);
      kind = text.substr(at, value.length);
      kind = step[2] ? kind.toLowerCase() === value.toLowerCase() : kind === value;
      at += value.length;
    }
    else if (${is("mark")}) { (slots = slots.slice())[value] = [at, forks.length]; }
    else if (${is("commit")}) { at = slots[value][0]; forks.splice(slots[value][1], forks.length); kind = step[2]; }
    if (!kind) {
      if (!(step = forks.pop())) return;
      next = step[0]; at = step[1]; slots = step[2];
      if (at > step[3]) { step[1]--; forks.push(step); }
    }
  }
  slots[1] = at;
  return slots;
}

function $RegExp(source, flags) {
  if (source instanceof RegExp) {
    if (flags === undefined) flags = source.flags || "";
    if (USES.ownRegex && source.$first !== undefined) return $regex(source.source, flags, source.$first, source.$steps, source.$names);
    source = source.source;
  }
  source = source === undefined ? "" : String(source);
  var shape = source.replace(/\\\\[^bBckpu1-9]/g, "x").replace(/\\x5b[^\\x5d]*\\x5d/g, "x"), regex;
  if (/[?\\\\]|\\x7b\\d|\\x29[*+]/.test(shape) || /\\x28[^\\x29]*[\\x28\\x7c]/.test(shape) || /\\x7c/.test(shape) && /[*+^$\\x28]/.test(shape) || /[^gi]/.test(flags || ""))
    throw new SyntaxError("Espruino cannot match /" + source + "/" + (flags || "") + " unless it is a constant");
  regex = new RegExp(source, flags || "");
  if (USES.regexDetails) $describeRegex(regex);
  return regex;
}
`;
