import { InputError } from "../../formats/input-error";

export function refusalAt(place: string, reason: string): InputError {
  return new InputError(`${place}: cannot compile to machine code: ${reason}`);
}
