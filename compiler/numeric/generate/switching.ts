/* The few routines that move the stack pointer. firmware/runtime/compiled/provided.ts says what each does. */
import { assembled } from "../../thumb/assembler";
import { FIRST_FLOAT, type Routine, type Signature } from "../../thumb/ir";

const SCRATCH = [0, 1, 2, 3, 12, ...Array.from({ length: 16 }, (_, index) => FIRST_FLOAT + index)];
const THREE_WORDS: Signature = { parameters: ["core", "core", "core"], result: "core" };
/** An even number of words each, so that the stack stays aligned to 8 bytes for the firmware. */
const SAVE = "push {r3-r11, lr}";
const RESTORE = "pop {r3-r11, pc}";
const GO_ON = "vpop {s0-s15} \n pop {r0-r12, pc}";
const PUSH_AND_GO_ON = `next: subs r1, #4
  ldr r3, [r1]
  push {r3}
  cmp r1, r0
  bhi next
  ${GO_ON}`;

export const enter = (): Routine =>
  assembled(
    "enter",
    THREE_WORDS,
    `${SAVE} \n mov r3, sp \n str r3, [r2] \n mov r3, r0 \n mov r0, r1 \n blx r3 \n ${RESTORE}`,
    { destroys: SCRATCH },
  );

/** The saved stack ends in a return to `enter`, which then restores what was pushed here. */
export const reenter = (): Routine =>
  assembled(
    "reenter",
    THREE_WORDS,
    `${SAVE}
     mov r3, sp
     str r3, [r2]
     ${PUSH_AND_GO_ON}
     blx r3 @ Never reached. It tells the back end that anything may be called.`,
    { destroys: SCRATCH },
  );

export const rewind = (): Routine =>
  assembled("rewind", { parameters: THREE_WORDS.parameters }, `mov sp, r2 \n ${PUSH_AND_GO_ON}`, {
    destroys: [],
  });

export const leave = (): Routine =>
  assembled("leave", { parameters: ["core"] }, `mov sp, r0 \n movs r0, #0 \n ${RESTORE}`, { destroys: [] });

/** Callers need not have aligned the stack, since they do not know that the firmware is called. */
export const pause = (onPause: Routine): Routine =>
  assembled(
    "pause",
    { parameters: [] },
    `push {r0-r12, lr}
     vpush {s0-s15}
     mov r0, sp
     mov r4, r0
     bic r1, r0, #7
     mov sp, r1
     bl onPause
     mov sp, r4
     ${GO_ON}`,
    { destroys: [], calls: { onPause } },
  );
