/** A fault in what the user gave us. Its message names the file, the place and the cure. Exit status 2. */
export class InputError extends Error {
  override name = "InputError";
}
