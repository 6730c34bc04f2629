import {
  isAccessOp,
  locationsOf,
  mapAccesses,
  sizeOf,
  tidy,
  type Op,
  type Sketch,
} from "../../program/sketch.js";

/** Takes steps to simpler programs for as long as one still fails. The last that fails is the simplest. */
export async function shrink(start: Sketch, fails: (sketch: Sketch) => Promise<boolean>): Promise<void> {
  const tried = new Set<string>();
  const isNew = (sketch: Sketch): boolean => tried.size < tried.add(JSON.stringify(sketch)).size;
  let smallest = start;
  for (let improved = true; improved;) {
    improved = false;
    for (const simpler of simplifications(smallest)) {
      const candidate = tidy(simpler);
      improved = sizeOf(candidate) > 0 && isNew(candidate) && (await fails(candidate));
      if (!improved) continue;
      smallest = candidate;
      break;
    }
  }
}

/** The steps that remove the most come first. */
function* simplifications(sketch: Sketch): Generator<Sketch> {
  const withoutThread = sketch.map((_, thread) => sketch.toSpliced(thread, 1));
  const withoutOp = edits(sketch, () => [[]]);
  yield* withoutThread;
  yield* withoutOp;
  yield* edits(sketch, plainerForms);
  // Removing part of a cycle breaks it. Merging two addresses, or two threads, may close it again.
  for (const smaller of [...withoutThread, ...withoutOp]) yield* withLocationsMerged(smaller);
  for (const smaller of withoutOp) yield* edits(smaller, () => [[]]);
  for (const smaller of withoutOp) yield* withThreadsJoined(smaller);
}

/** The sketch with one instruction replaced, in every way that `replacements` gives. */
function edits(sketch: Sketch, replacements: (op: Op) => Op[][]): Sketch[] {
  return sketch.flatMap((ops, thread) =>
    ops.flatMap((op, index) =>
      replacements(op).map((replacement) => sketch.with(thread, ops.toSpliced(index, 1, ...replacement))),
    ),
  );
}

function plainerForms(op: Op): Op[][] {
  const forms: Op[] = [];
  if (isAccessOp(op)) {
    if (op.kind !== "Ld" && op.kind !== "St") forms.push({ ...op, kind: "St" }, { ...op, kind: "Ld" });
    if (op.kind === "Cas" || op.kind === "FetchAdd") forms.push({ ...op, kind: "Swap" });
    if (op.address) forms.push({ ...op, address: undefined }, { ...op, address: "dependent" });
    if (op.value) forms.push({ ...op, value: undefined }, { ...op, value: "dependent" });
    if (op.flavour) forms.push({ ...op, flavour: undefined });
  } else if (op.kind === "branch") forms.push({ kind: "branch", form: "idle" });
  else if (op.kind.startsWith("Fence")) forms.push({ kind: "Commit" }, { kind: "Reconcile" });
  return forms.map((form) => [form]);
}

function withLocationsMerged(sketch: Sketch): Sketch[] {
  const locations = locationsOf(sketch);
  return locations.flatMap((kept, index) =>
    locations
      .slice(index + 1)
      .map((merged) =>
        mapAccesses(sketch, (op) => (op.location === merged ? { ...op, location: kept } : op)),
      ),
  );
}

function withThreadsJoined(sketch: Sketch): Sketch[] {
  return sketch.flatMap((first, kept) =>
    sketch.flatMap((second, joined) =>
      kept === joined ? [] : [sketch.with(kept, [...first, ...second]).toSpliced(joined, 1)],
    ),
  );
}
