/* From an app's script to ES5 that Espruino runs as Node would run the script. */
import * as t from "@babel/types";
import { dropUnused } from "../emit/tidy";
import { analyse } from "../../analysis";
import { functionsIn, rewriteOwn } from "../../syntax/tree";
import { bodyOf, hoist } from "../../syntax/variables";
import { mendAccessorCall, mendAssignmentOrder } from "./order";
import { mendBorrowing } from "./borrowed";
import { lowerControlFlow } from "./control-flow";
import { mendConversion } from "./conversions";
import { mendCyclicLists } from "./cyclic-lists";
import { mendGlobal, mendHelper } from "./globals";
import { linkLibrary } from "./library";
import type { Mend } from "./mend";
import { definedProperties, mendMethod } from "./methods";
import { lowerModernSyntax } from "./modern-syntax";
import { mendOperators } from "./operators";
import { findFeatures } from "./features";

const COLLECTION_METHODS = ["keys", "values", "entries"];

export function lower(script: t.File): t.Program {
  const features = findFeatures(script);
  // The copy undoes any sharing of nodes, since the passes change them in place.
  const program = t.cloneNode(lowerModernSyntax(script, features).program);
  hoist(program);
  dropUnused(program);
  lowerControlFlow(program);
  mendOperators(program);
  mendCyclicLists(program);

  const defined = definedProperties(program);
  if (features.has("collections")) for (const name of COLLECTION_METHODS) defined.add(name);
  /** Each node is changed by the first mend that has something for it. */
  const apply = (...mends: Mend[]): void => {
    const known = analyse(program);
    for (const owner of [...functionsIn(program), program]) {
      rewriteOwn(bodyOf(owner), (node, parent) => {
        const setting = { parent, owner, ...known, features, defined };
        return t.isExpression(node)
          ? mends.reduce<t.Node | undefined>((done, mend) => done ?? mend(node, setting), undefined)
          : undefined;
      });
    }
  };
  apply(mendBorrowing, mendAssignmentOrder);
  apply(mendHelper, mendGlobal, mendMethod, mendConversion, mendAccessorCall);
  // Espruino's errors have a `type` in place of a `name`.
  linkLibrary(program, features, features.has("errors") && features.has("errorNames") ? ["$errorNames"] : []);
  return program;
}
