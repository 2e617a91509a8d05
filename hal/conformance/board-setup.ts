/** What the suite's bundle is linked with. The build binds these names, as it does for the kernel. */
import type { Hal } from "../hal";

export declare const hal: Hal & { halt(): void };
export declare const doctor: {
  hz: number[];
  hasStop: boolean;
  soonSeconds: number;
};
