import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { heldAt, timelineOf } from "../../src/report/page/timeline.js";

describe("a timeline", () => {
  it("gives back every state, in order", () => {
    const states = fc.array(fc.array(fc.constantFrom("a", "b", "c"), { maxLength: 5 }));
    fc.assert(
      fc.property(states, (contents) => {
        const spans = timelineOf(contents);
        expect(contents.map((_, step) => heldAt(spans, step).map(({ text }) => text))).toEqual(contents);
      }),
      { seed: 1, numRuns: 500 },
    );
  });

  it("takes the youngest of equal entries for new, and the oldest for gone", () => {
    const lives = timelineOf([["a"], ["a", "a"], ["a"]]).map(({ from, until }) => [from, until]);
    expect(lives).toEqual([
      [0, 2],
      [1, undefined],
    ]);
  });
});
