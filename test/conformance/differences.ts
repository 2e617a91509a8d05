import type { Result } from "./suite";

export function differencesBehind(failures, test): Result {
  const notes = failures.filter(
    (each) => !/^(minus-zero|last-digits|error-type|attribute|function-)/.test(each),
  );
  return notes.length ? { verdict: "WRONG", notes } : { verdict: "differs", notes: [test.name && "soft"] };
}
