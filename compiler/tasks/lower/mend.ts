import type * as t from "@babel/types";
import type { Analysis } from "../../analysis";
import type { Owner } from "../../syntax/variables";
import type { Features } from "./features";

/** What a mend may ask about the node's surroundings. */
export interface Setting extends Analysis {
  parent: t.Node;
  owner: Owner;
  features: Features;
  /** The names of the properties that the app sets. A call by such a name may not be a built-in's. */
  defined: Set<string | undefined>;
}

/** Gives what is to stand in the node's place, if anything is. */
export type Mend = (node: t.Node, setting: Setting) => t.Node | undefined;
