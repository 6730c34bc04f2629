import { pair, type Pairing } from "../../arch/pairing.js";
import { baseNodesOf, type CatModel } from "../../models/cat/cat-model.js";
import { isBranchEvent, isDependency, setsOf } from "../../models/cat/predefined.js";
import type { Model } from "../../models/model.js";
import { keeps, tableGuarantees, usesCondition, type TableModel } from "../../models/table/table.js";
import { isAccess, type AccessInstruction, type Instruction } from "../../program/instruction.js";
import { accessConstants } from "../../program/loops/constants.js";
import type { Rights } from "../../program/loops/rights.js";
import type { Program, Thread } from "../../program/program.js";
import { survivesRemoval, type Removal } from "../../smt/removal/removal.js";
import type { EventKinds } from "../../smt/removal/well-formed.js";
import type { Z3 } from "../../smt/z3/z3.js";
import { cached } from "../../text/cached.js";
import type { Deadline } from "../../text/deadline.js";

/** An instruction as the model sees it, with the fences that it comes to. */
type Lowering = (instruction: Instruction) => readonly Instruction[];

function loweringOf(test: Program, model: Model, asSource?: boolean): Lowering {
  return (instruction) => {
    const threads = [{ number: 0, registers: new Map(), code: [instruction] }];
    return pair({ ...test, threads }, model, asSource).program.threads[0]!.code;
  };
}

/** A table keeps no more pairs in order once an event is gone, and what a load reads does not depend on other loads. */
export function tableRights(test: Program, table: TableModel, asSource?: boolean): Rights {
  const lower = loweringOf(test, table, asSource);
  const { storesInOrder, noFutureReads } = tableGuarantees(table);
  // Otherwise a load may take the atomic's value early, before the store that it would read in its place.
  const loadsWait = keeps(table.order.Ld.Ld, "same-address") || keeps(table.order.St.Ld, "same-address");
  return {
    dropsReads: () => true,
    dropsIdleWrite: (thread, pc) =>
      storesInOrder && noFutureReads && (loadsWait || !loadsItsAddress(test.threads[thread]!, pc)),
    standsFor: (read, load) => hasFencesOf(lower(read), lower(load)),
    seesDependencies: usesCondition(table, "dependency"),
  };
}

function loadsItsAddress(thread: Thread, atomic: number): boolean {
  const addresses = accessConstants(thread).map((access) => access?.address);
  const mayBeSame = (pc: number): boolean =>
    addresses[pc] === undefined || addresses[atomic] === undefined || addresses[pc] === addresses[atomic];
  return thread.code.some(
    (at, pc) => (at.kind === "load" || (at.kind === "rmw" && at.condition)) && mayBeSame(pc),
  );
}

const proofs = new WeakMap<CatModel, Map<string, boolean>>();

/** Each is proved from the model's axioms, for the kinds of event that the test has. */
export function catRights(
  z3: Z3,
  test: Program,
  given: Model,
  deadline: Deadline,
  asSource?: boolean,
): Rights {
  const paired = pair(test, given, asSource) as Pairing & { model: CatModel };
  const { model } = paired;
  const lower = loweringOf(test, given, asSource);
  const events = kindsIn(paired.program);
  const known = cached(proofs, model, () => new Map<string, boolean>());
  const survives = (removal: Removal): boolean =>
    cached(known, JSON.stringify([removal, events]), () =>
      survivesRemoval(z3, model, removal, events, deadline),
    );
  return {
    dropsReads: () => survives({ kind: "non-write" }),
    dropsIdleWrite(thread, pc) {
      const write = lower(test.threads[thread]!.code[pc]!).findLast(isAccess)!;
      return survives({ kind: "idle-write", sets: setsOf(write, true) });
    },
    standsFor(read, load) {
      const [had, wanted] = [lower(read), lower(load)];
      const [sets, left] = [had, wanted].map((code) => setsAsLoad(code.find(isAccess)!));
      return hasFencesOf(had, wanted) && survives({ kind: "annotation", sets: sets!, left: left! });
    },
    seesDependencies: baseNodesOf(model.nodes, [...model.axioms, ...model.flags]).some(({ name }) =>
      isDependency(name),
    ),
  };
}

/** A compare-and-swap when it fails, and any other atomic without its write. */
function setsAsLoad(access: AccessInstruction): string[] {
  return setsOf(access, access.kind === "rmw" && !access.condition).filter((set) => set !== "W");
}

function kindsIn({ threads }: Program): EventKinds {
  const code = threads.flatMap((thread) => thread.code);
  const kinds = code.flatMap((at): (readonly string[])[] => {
    if (!isAccess(at)) return at.kind === "fence" || isBranchEvent(at) ? [setsOf(at, false)] : [];
    return at.kind === "rmw" ? [setsOf(at, true), setsAsLoad(at)] : [setsOf(at, at.kind !== "load")];
  });
  const distinct = new Map(kinds.map((sets) => [sets.join(" "), sets]));
  return { kinds: [...distinct.values()], isSequential: !code.some(({ sequencing }) => sequencing) };
}

/** Whether the first has each fence of the second, on the same side of its access and in the same order. */
function hasFencesOf(had: readonly Instruction[], wanted: readonly Instruction[]): boolean {
  const sides = (code: readonly Instruction[]): string[][] => {
    // `mapFences` gives a compare-and-swap that fails a load of its own, which comes last and has no fence before it.
    const own = code[0]?.kind === "mayFail" ? code.slice(code[0].to) : code;
    const access = own.findIndex(isAccess);
    return [own.slice(0, access), own.slice(access)].map((side) =>
      side.flatMap((at) => (at.kind === "fence" ? at.fence : [])),
    );
  };
  const given = sides(had);
  return sides(wanted).every((fences, side) => {
    let next = 0;
    return fences.every((fence) => (next = given[side]!.indexOf(fence, next) + 1) > 0);
  });
}
