/** The runtime of compiled tasks: all that `compiler/numeric/` may call, or replace. */
export {
  addressOfExport,
  isTruthy,
  lock,
  newBoolean,
  newInteger,
  takeInteger,
  unlock,
} from "../../../hal/native/interpreter";
export { keep, push, release } from "./held";
export { lengthen } from "./lists";
export * from "./provided";
export { meetKernel, onPause, place, resume, runForInterpreter, runForKernel, stopFlag } from "./stretches";
export { addRoom } from "./suspended";
export * from "./values";
