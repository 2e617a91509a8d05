/** The build links modules where interfaces are expected. These lines make the type checker hold them to those. */
import type { Hal } from "../hal";
import type { Driver } from "./driver";
import type * as portable from "./drivers/portable";
import type * as template from "./drivers/template";
import type * as espruino from "./hal";

export type Keeps<Contract, Module extends Contract> = Module;

export type Checked = [
  Keeps<Hal, typeof espruino>,
  Keeps<Driver, typeof portable>,
  Keeps<Driver, typeof template>,
];
