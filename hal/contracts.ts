/** The build links modules where interfaces are expected. These lines make the type checker hold them to those. */
import type { Hal } from "./hal";
import type { Driver } from "./interpreted/driver";
import type * as portable from "./interpreted/drivers/portable";
import type * as template from "./interpreted/drivers/template";
import type * as interpreted from "./interpreted/hal";
import type * as native from "./native/hal";

export type Keeps<Contract, Module extends Contract> = Module;

export type Checked = [
  Keeps<Hal, typeof interpreted>,
  Keeps<Hal, typeof native>,
  Keeps<Driver, typeof portable>,
  Keeps<Driver, typeof template>,
];
