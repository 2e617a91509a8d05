import * as assert from "uvu/assert";
import { InputError } from "../../formats/input-error";
import { readTrace } from "../../formats/trace";
import { fileWith } from "../../harness/files";

/** At this speed a cycle is a microsecond. */
export function read(content, options = {}) {
  const notices = [];
  const onNotice = (sentence) => notices.push(sentence);
  const { cycles, ...rest } = readTrace(fileWith("trace.csv", content), { topHz: 1e6, onNotice, ...options });
  return { ...rest, cycles: cycles.map((column) => [...column]), notices };
}

/** The options at the end of the refusal. */
export function advised(content, given = {}) {
  try {
    read(content, given);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const options = { ...given };
    const tail = /( --[\w-]+ ("[^"]*"|[\w,.=-]+))+$/.exec(error.message)?.[0];
    assert.ok(tail, `no options end: ${error.message}`);
    for (const [, flag, quoted, bare] of tail.matchAll(/--([\w-]+) (?:"([^"]*)"|(\S+))/g)) {
      const value = quoted ?? bare;
      if (flag === "columns") options.columns = value.split(",");
      else if (flag === "between") options.between = [...(options.between ?? []), value.split(",")];
      else if (flag === "every")
        options.every = { ...options.every, [value.split("=")[0]]: Number(value.split("=")[1]) };
      else options[flag === "task-column" ? "taskColumn" : flag] = value;
    }
    return options;
  }
  assert.unreachable("it was accepted");
}

export const readAsAdvised = (content, given) => read(content, advised(content, given));
