import * as t from "@babel/types";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { analyse } from "../../compiler/analysis";
import { NUMBER, STRING } from "../../compiler/analysis/kinds";
import { markOf } from "../../compiler/syntax/kept";
import { allNodes } from "../../compiler/syntax/tree";
import { parseOwnCode } from "../../compiler/tasks/lower/library";

/** What is known of a program, and the argument of its call of `ask`. */
function ask(source) {
  const program = t.program(parseOwnCode(source));
  const call = allNodes(program).find(
    (node) => t.isCallExpression(node) && t.isIdentifier(node.callee, { name: "ask" }),
  );
  return { ...analyse(program), value: (call as t.CallExpression).arguments[0] };
}

test("a constant is proved through variables that are assigned once", () => {
  const { proved, value } = ask("var a = 8, b = -a; ask(b);");
  assert.is(proved.numberOf(value), -8);
  for (const change of ["a++;", "a = 9;", "function f() { a += 1; }"]) {
    const changed = ask(`var a = 8; ${change} ask(a);`);
    assert.is(changed.proved.numberOf(changed.value), undefined, change);
  }
});

test("what the console may assign is only guessed", () => {
  const kept = markOf({ name: "size", isConstant: false });
  const { proved, guessed, value } = ask(`var ${kept} = 8; ask(${kept});`);
  assert.equal([proved.numberOf(value), proved.isOnly(value, NUMBER)], [undefined, false]);
  assert.ok(guessed.isNumber(value) && t.isNumericLiteral(guessed.soleValue(value)));
});

test("a parameter's kind is proved only if every caller is seen", () => {
  const closed = ask("function f(x) { ask(x); } f(1); f(2);");
  assert.ok(closed.proved.isOnly(closed.value, NUMBER));
  const open = ask('function f(x) { ask(x); } f("a"); setTimeout(f, 1);');
  assert.equal(
    [open.proved.isOnly(open.value, STRING), open.guessed.canBe(open.value, STRING)],
    [false, true],
  );
});

test("nothing is proved of an exception, whatever is assigned to its variable", () => {
  const { proved, value } = ask("try { g(); } catch (e) { ask(e); e = 1; }");
  assert.equal([proved.numberOf(value), proved.isOnly(value, NUMBER)], [undefined, false]);
});

test.run();
