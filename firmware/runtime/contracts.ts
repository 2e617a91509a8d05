/** The build links one of these modules as `jobs`. */
import type { Keeps } from "../../hal/contracts";
import type { Jobs } from "../kernel/jobs";
import type * as interpreted from "./interpreted/jobs";
import type * as native from "./native/jobs";

export type Checked = [Keeps<Jobs, typeof interpreted>, Keeps<Jobs, typeof native>];
