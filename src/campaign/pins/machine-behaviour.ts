import { parseLitmus } from "../../arch/litmus.js";
import { explore } from "../../machines/search/explore.js";
import type { Machine } from "../../machines/common/machine.js";
import { viewState } from "../../questions/views.js";
import { Deadline } from "../../text/deadline.js";
import { litmusText } from "../../litmus/draft.js";
import { draftOf } from "../../arch/for-campaigns.js";
import type { FinalState, Program } from "../../program/program.js";
import { list, type Side } from "../trials/trial.js";

/** The outcomes of each depend on some rule or side condition. Changing them changes every pin of a machine. */
const PROBES = [
  "St a 1; r1 = Ld b | St b 1; r2 = Ld a",
  "St a 1; Commit; r1 = Ld b | St b 1; Commit; r2 = Ld a",
  "St a 1; Reconcile; r1 = Ld b | St b 1; Fence; r2 = Ld a",
  "St a 1; Commit; Reconcile; r1 = Ld b | St b 1; Fence; r2 = Ld a",
  "St a 1; r1 = Ld a; r2 = Ld (b + r1 - r1) | St b 1; Fence; r3 = Ld a",
  "St a 1; St b 1 | r1 = Ld b; Reconcile; r2 = Ld a",
  "St a 1; Commit; St b 1 | r1 = Ld b; r2 = Ld a",
  "St a 1; Commit; St b 1 | r1 = Ld b; r2 = Ld (a + r1 - r1)",
  "St a 1; Commit; St b 1 | r1 = Ld b; if (r1 == 0) exit; r2 = Ld a",
  "St a 1; Commit; St b 1 | r1 = Ld b; Reconcile; r2 = Ld a",
  "St a 1; FenceSS; St b 1 | r1 = Ld b; FenceLL; r2 = Ld a",
  "St a 1; St b 2 | St b 1; Commit; St a 2",
  "r1 = Ld a; St b 1 | r2 = Ld b; St a 1",
  "St a 1; St a 2 | r1 = Ld a; r2 = Ld a",
  "St a 1; r1 = Ld a | St a 2; r2 = Ld a",
  "St a 1 | r1 = Ld a; St b r1 | r2 = Ld b; Reconcile; r3 = Ld a",
  "St a 1 | r1 = Ld a; Commit; St b 1 | r2 = Ld b; Reconcile; r3 = Ld a",
  "St a 2 | r1 = Ld a; St b r1 | r2 = Ld b; St a (r2 - 1)",
  "St a 1; r1 = FetchAdd a 2; r2 = Ld a | r3 = Cas a 1 5; r4 = Ld a",
  "St a 1; r1 = Swap b 1 | r2 = Swap b 2; Reconcile; r3 = Ld a",
  "r1 = Swap a 1; r2 = Ld b | r3 = Swap b 1; r4 = Ld a",
];

/** Rules are code, which a refactoring or a bundler rewrites, so a machine is known by its outcomes. */
export function machineBehaviour(machine: Machine): string[][] {
  return behaviour((program) => explore(program, machine, { unroll: 0, deadline: new Deadline() }).outcomes);
}

/** So is a simulated core, by those that its seeded runs reach. */
export function sampledBehaviour(side: Side): string[][] {
  const limits = { unroll: 0, countsLoops: false, deadline: new Deadline() };
  return behaviour((program) => [...list(undefined, side, program, limits).outcomes.values()]);
}

function behaviour(outcomesOf: (program: Program) => readonly { readonly state: FinalState }[]): string[][] {
  return PROBES.map((probe) => {
    const columns = probe.split(" | ").map((thread, index) => [`P${index}`, ...thread.split("; ")]);
    const registers = columns.flatMap((lines, index) =>
      lines.flatMap((line) => /^r\d/.exec(line)?.map((register) => `${index}:${register}`) ?? []),
    );
    const observed = [...registers, ...new Set(probe.match(/\b[ab]\b/g))];
    const program = parseLitmus(litmusText(draftOf(columns, observed), "probe"));
    return outcomesOf(program)
      .map(({ state }) => Object.entries(viewState(program, state)).sort().join())
      .sort();
  });
}
