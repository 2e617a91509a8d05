/** The build links a port where these interfaces are expected. These lines make the type checker hold it to them. */
import type { BootPort, Port } from "./port";

type Keeps<Machine extends Port, Scripts extends BootPort> = [Machine, Scripts];

export type Checked = [
  Keeps<typeof import("./stm32f4"), typeof import("./stm32f4/scripts")>,
  Keeps<typeof import("./template"), typeof import("./template/scripts")>,
];
