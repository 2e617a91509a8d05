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
export { copyOf, keep, push, release } from "./held";
export { lengthen } from "./lists";
export * from "./members";
export { callPrint, fixedText } from "./printing";
export * from "./provided";
export {
  meetKernel,
  onPause,
  place,
  resume,
  runForInterpreter,
  runForKernel,
  stopFlag,
  throwAgain,
  tries,
} from "./stretches";
export { addRoom, endAttempt } from "./suspended";
export * from "./values";
