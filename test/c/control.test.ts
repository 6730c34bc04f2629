import { expect, test } from "vitest";
import { check, parseLitmus } from "../../src/index.js";
import { catModel } from "../support/litmus.js";

const asSource = catModel("acyclic ctrl; [RLX] | data | rf as no-thin-air");
const compiled = catModel("acyclic ctrl | data | rf as no-thin-air");

/** Load buffering, in which the second thread stores what it has read. */
const loadBuffering = (code) =>
  parseLitmus(`C LB
{ }
P0(atomic_int* x, atomic_int* y) {
  int r = atomic_load_explicit(x, memory_order_relaxed);
  int n = 0;
  ${code.replaceAll("STORE", "atomic_store_explicit(y, 1, memory_order_relaxed)")}
}
P1(atomic_int* x, atomic_int* y) {
  atomic_store_explicit(x, atomic_load_explicit(y, memory_order_relaxed), memory_order_relaxed);
}
exists (0:r=1)`);

test.each([
  ["if (r) STORE;", "forbidden"],
  ["if (r == 0) n = 1; else { if (n) n = 2; STORE; }", "forbidden"],
  ["if (r == 0) return; STORE;", "forbidden"],
  ["while (n < r) { STORE; n++; }", "forbidden"],
  ["for (; n < 2; n++) { if (n == 1) STORE; if (r == 0) break; }", "forbidden"],
  ["if (r) n = 1; STORE;", "allowed"],
  ["if (r) { if (r > 1) n = 1; } else n = 2; STORE;", "allowed"],
  ["while (n < r) n++; STORE;", "allowed"],
  ["for (int i = 0; i < 2; i++) { if (i == 1) STORE; if (r) n = 1; }", "allowed"],
])("in C, ctrl ends where a branch's sides meet, compiled or not: %s", async (code, verdict) => {
  expect((await check(loadBuffering(code), { model: asSource })).verdict).toBe(verdict);
  expect((await check(loadBuffering(code), { model: compiled })).verdict).toBe(verdict);
});
