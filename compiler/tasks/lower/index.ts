/* From an app's script to ES5 that Espruino runs as Node would run the script. */
import * as t from "@babel/types";
import { dropUnused } from "../emit/tidy";
import { analyse } from "../../analysis";
import { allNodes, children, functionsIn, rewriteOwn } from "../../syntax/tree";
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
import { type Features, findFeatures } from "./features";

const COLLECTION_METHODS = ["keys", "values", "entries"];

/** `beforeMends` gets the program while it still means what it would in Node. */
export function lower(
  script: t.File,
  beforeMends?: (program: t.Program, features: Features) => void,
): t.Program {
  const features = findFeatures(script);
  // The copy undoes any sharing of nodes, since the passes change them in place.
  const program = t.cloneNode(lowerModernSyntax(script, features).program);
  hoist(program);
  dropUnused(program);
  lowerControlFlow(program);
  beforeMends?.(program, features);
  mend(program, features);
  return program;
}

const hasOtherOperands = (node: t.Node, earlier: readonly t.Node[]): boolean =>
  children(node).some((child, at) => child !== earlier[at]);

/** `onMend` is told of each expression that is replaced, or whose operands are. */
export function mend(program: t.Program, features: Features, onMend?: (node: t.Node) => void): void {
  mendOperators(program);
  const before = (onMend ? allNodes(program) : []).map((node) => [node, children(node)] as const);
  mendCyclicLists(program);
  for (const [node, operands] of before) if (hasOtherOperands(node, operands)) onMend!(node);

  const defined = definedProperties(program);
  if (features.has("collections")) for (const name of COLLECTION_METHODS) defined.add(name);
  /** Each node is changed by the first mend that has something for it. */
  const apply = (...mends: Mend[]): void => {
    const known = analyse(program);
    for (const owner of [...functionsIn(program), program]) {
      rewriteOwn(bodyOf(owner), (node, parent) => {
        const setting = { parent, owner, ...known, features, defined };
        if (!t.isExpression(node)) return undefined;
        const operands = onMend ? children(node) : [];
        const mended = mends.reduce<t.Node | undefined>(
          (done, each) => done ?? each(node, setting),
          undefined,
        );
        if (onMend && (mended || hasOtherOperands(node, operands))) onMend(node);
        return mended;
      });
    }
  };
  apply(mendBorrowing, mendAssignmentOrder);
  apply(mendHelper, mendGlobal, mendMethod, mendConversion, mendAccessorCall);
  // Espruino's errors have a `type` in place of a `name`.
  linkLibrary(program, features, features.has("errors") && features.has("errorNames") ? ["$errorNames"] : []);
}
