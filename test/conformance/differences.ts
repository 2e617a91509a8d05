export function differencesBehind(failures, test): string[] | undefined {
  const notes = failures.filter((each) => !/^(minus-zero|last-digits|error-type|attribute|function-)/.test(each));
  return notes.length ? undefined : [test.name && "soft"];
}
