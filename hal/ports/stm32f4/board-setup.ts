import type { int } from "../../int";

/** The build binds this name to what `links.ts` works out. */
export declare const chip: {
  topMegahertz: int;
  /** For each speed, the dividers in RCC_CFGR. All give the peripheral buses the same clock. */
  dividers: ArrayLike<int>;
  topDividers: int;
  /** Of APB2, which carries Serial1. Our timers run at twice that. */
  busHz: int;
};
