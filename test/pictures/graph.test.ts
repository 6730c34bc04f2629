import { describe, expect, it } from "vitest";
import { findInputs, readTest } from "../../src/cli/inputs.js";
import { check } from "../../src/questions/check.js";
import type { CheckResult, ExecutionView } from "../../src/questions/results.js";
import { diagramOf, type Diagram } from "../../src/report/graph/diagram.js";
import { figuresOf } from "../../src/report/graph/figures.js";
import { FONTS, sizeOf } from "../../src/report/graph/fonts.js";
import { pointOn, type Rectangle } from "../../src/report/graph/geometry.js";
import { layoutOf } from "../../src/report/graph/layout.js";
import { svgOf } from "../../src/report/graph/svg.js";
import { aarch64Test } from "../arm/support.js";
import { AWKWARD, textsIn } from "./support.js";

const resultOf = async (name: string): Promise<CheckResult> =>
  check(readTest((await findInputs([`@${name}`]))[0]));

function arrowsOf({ arrows }: Diagram, emphasis: string = "plain"): string[] {
  return arrows
    .filter((arrow) => arrow.emphasis === emphasis)
    .map(({ from, to, label }) => `${from.instruction} -${label.join(" ")}-> ${to.instruction}`)
    .sort();
}

const CONTENDED: ExecutionView = {
  events: [
    { id: 0, thread: 0, kind: "Rmw", instruction: "A", address: "a", read: "0", written: "1" },
    { id: 1, thread: 1, kind: "Rmw", instruction: "B", address: "a", read: "1", written: "2" },
    { id: 2, thread: 1, kind: "St", instruction: "C", address: "a", written: "3" },
    { id: 3, thread: 2, kind: "Ld", instruction: "D", address: "a", read: "0" },
  ],
  readsFrom: [
    { load: 0, store: null },
    { load: 1, store: 0 },
    { load: 3, store: null },
  ],
  coherence: [{ address: "a", stores: [0, 1, 2] }],
};

describe("a diagram", () => {
  it("has a column for each thread, places in memory order and reads of the initial value", async () => {
    const { headings, boxes } = figuresOf(await resultOf("MP+Commit"))[0]!.diagram!;
    expect(headings).toEqual(["P1", "P2"]);
    expect(boxes.map(({ column, row, place, readsInitial }) => [column, row, place, readsInitial])).toEqual([
      [0, 0, 2, false],
      [0, 1, 3, false],
      [0, 2, 4, false],
      [1, 0, 5, false],
      [1, 1, 1, true],
    ]);
  });

  it("has only the immediate co and fr edges, and none from an atomic to itself", () => {
    expect(arrowsOf(diagramOf(CONTENDED))).toEqual(["A -rf, co-> B", "B -co-> C", "B -po-> C", "D -fr-> A"]);
  });

  it("labels a cycle's kept edges with their cells", async () => {
    const [figure] = figuresOf(await resultOf("CoRR"));
    expect(figure!.heading!.title).toBe("CoRR under wmm: forbidden");
    expect(figure!.notes).toEqual(["The bold cycle breaks Inst-Order."]);
    expect(arrowsOf(figure!.diagram!, "cycle")).toEqual([
      "I1: r1 = Ld a -Ld→Ld (same-address)-> I2: r2 = Ld a",
      "I2: r2 = Ld a -fr-> I3: St a 1",
      "I3: St a 1 -rf-> I1: r1 = Ld a",
    ]);
  });

  it("gives an initial store on a cycle a box", async () => {
    const diagram = diagramOf(CONTENDED, [
      { from: null, to: 3, relation: "rf" },
      { from: 3, to: null, relation: "back" },
    ]);
    expect(arrowsOf(diagram, "cycle")).toEqual(["D -back-> initial store", "initial store -rf-> D"]);
    expect(textsIn(await svgOf([{ notes: [], diagram }]))).toContain("initial store");
  });
});

describe("the layout of every shipped test", () => {
  const overlap = (first: Rectangle, second: Rectangle): boolean =>
    Math.abs(first.x - second.x) < (first.width + second.width) / 2 - 1 &&
    Math.abs(first.y - second.y) < (first.height + second.height) / 2 - 1;

  function faultsOf(diagram: Diagram): string[] {
    const { boxes, arrows } = layoutOf(diagram);
    const frames = boxes.map(({ frame }) => frame);
    const labels = arrows.map(({ label, labelAt }) => ({ ...labelAt, ...sizeOf(label, FONTS.label) }));
    return arrows.flatMap(({ spline, label }, index) => {
      const points = Array.from({ length: 200 }, (_, at) => ({
        ...pointOn(spline, at / 199),
        width: 0,
        height: 0,
      }));
      const crosses = points.some((point) => frames.some((frame) => overlap(point, frame)));
      const covers = [...frames, ...labels.slice(0, index)].some((other) => overlap(labels[index]!, other));
      return [
        ...(crosses ? [`${label} crosses a box`] : []),
        ...(covers ? [`${label} covers something`] : []),
      ];
    });
  }

  it.each(["sc", "wmm", "wmm-s"])("keeps arrows out of boxes and labels apart under %s", async (model) => {
    for (const input of await findInputs(["@"])) {
      for (const { diagram } of figuresOf(await check(readTest(input), { model })))
        expect(diagram ? faultsOf(diagram) : [], input.file).toEqual([]);
    }
  });

  it("keeps the wide label of an arrow into an atomic off the boxes", async () => {
    const threads = ["STR W1,[X10]; STLR W1,[X11]", "MOV W0,#1; CAS W0,W3,[X11]; LDR W9,[X10]"];
    const [figure] = figuresOf(await check(aarch64Test(threads, "1:X0=1 /\\ 1:X9=0"), { model: "wmm-s" }));
    expect(figure!.diagram!.arrows.flatMap(({ label }) => label)).toContain("rf, co");
    expect(faultsOf(figure!.diagram!)).toEqual([]);
  });
});

describe("a picture", () => {
  const bare: CheckResult = {
    file: "t.litmus",
    test: "T",
    model: "wmm",
    engine: "smt",
    outcome: "a=1",
    verdict: "forbidden",
    holds: false,
    bounded: false,
  };
  const trace = { machine: "m", threads: [], initial: { processors: [], shared: [], memory: [] }, steps: [] };

  it.each<[Partial<CheckResult>, string]>([
    [
      { reason: { kind: "value", summary: "No store has it." } },
      "No store has it. There is no cycle to draw.",
    ],
    [{ verdict: "unknown", limit: "time ran out" }, "There is no answer: time ran out."],
    [{ verdict: "allowed", trace }, "--html steps through the run"],
    [
      { verdict: "allowed", witness: { events: [], readsFrom: [], coherence: [], state: {} } },
      "no access or fence",
    ],
  ])("says why it has no execution (%#)", async (rest, message) => {
    expect(textsIn(await svgOf(figuresOf({ ...bare, ...rest }))).join(" ")).toContain(message);
  });

  it("breaks a long statement over lines", async () => {
    expect(textsIn(await svgOf(figuresOf(await resultOf("C-MP+rlx"))))).toContain("memory_order_relaxed)");
  });

  it("keeps a user's text as text", async () => {
    const events = CONTENDED.events.map((event) => ({
      ...event,
      instruction: `${AWKWARD}\\`,
      label: "\u0001",
    }));
    const edges = [{ from: 0, to: 0, relation: AWKWARD }];
    const cycles = [{ ...CONTENDED, events, axiom: AWKWARD, edges }];
    const svg = await svgOf(
      figuresOf({
        ...bare,
        test: AWKWARD,
        model: AWKWARD,
        reason: { kind: "axioms", summary: "", cycles, exhaustive: true },
      }),
    );
    expect(svg).not.toContain("<script");
    expect(textsIn(svg)).toEqual(expect.arrayContaining([AWKWARD, "\ufffd:", `${AWKWARD}\\`]));
    expect(textsIn(svg).join(" ")).toContain(`${AWKWARD} under ${AWKWARD}: forbidden`);
    expect(textsIn(svg).join(" ")).toContain(`breaks ${AWKWARD}.`);
  });
});
