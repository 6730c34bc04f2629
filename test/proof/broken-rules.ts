// The broken machines of ../machines/broken-machines.ts as formulas. machine-formulas.test.ts holds each to its twin.
import { loadModel } from "../../src/index.js";
import { theoremOf } from "../../src/proof/induction/theorem.js";

const BROKEN_RULES = {
  "store-purges-ib": `replace rule St(S) { require St(S)  do execute(S)  do enqueue(processor(S), S) }`,
  "load-drops-staler": `
    replace rule Ld-m(L, S) { require m(S) and forall T: not inOwnSb(T, L)  do returns(L, S) }
    replace rule Ld-ib(L, S) { require ib(processor(L), S) and forall T: not inOwnSb(T, L)  do returns(L, S) }`,
  "dequeue-skips-buffered": `
    define alwaysStale(p, X, S) = m(X) and same(X, S) and not on(p, S)
    replace procedure insertStale(S) {
      olderInIb(p, X, Y) := olderInIb(p, X, Y) or ib(p, X) and alwaysStale(p, Y, S)
      ib(p, X) := ib(p, X) or alwaysStale(p, X, S)
    }`,
  "commit-waits": `replace rule Com(F) { require Commit(F)  do execute(F) }`,
  "reconcile-clears": `replace rule Rec(F) { require Reconcile(F)  do execute(F) }`,
};

export function theoremWithout(condition) {
  const theorem = theoremOf(loadModel("wmm"), "wmm");
  return { ...theorem, rules: `${theorem.rules}\n${BROKEN_RULES[condition]}` };
}
