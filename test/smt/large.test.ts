import { expect, test } from "vitest";
import { largeTest } from "../../bench/large-tests.js";
import { check, parseLitmus } from "../../src/index.js";

// At these sizes, coherence is too dense a graph to state in advance.
test.each([
  ["ring", 100, 300, 100],
  ["contend", 80, 4, 82],
  ["history", 80, 2, 160],
])(
  "%s of %i has a witness with every load's source, and a reason",
  async (family, size, orderings, loads) => {
    const answer = (verdict) => check(parseLitmus(largeTest(family, size, verdict)));
    expect((await answer("allowed")).witness.readsFrom).toHaveLength(loads);
    const { reason } = await answer("forbidden");
    expect([reason.orderings.length, reason.exhaustive]).toEqual([orderings, true]);
  },
);
