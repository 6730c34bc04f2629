import { parseLitmus } from "../../src/arch/litmus.js";
import { findMachine } from "../../src/machines/catalogue.js";
import { explore, type Exploration, type ExploreOptions } from "../../src/machines/search/explore.js";
import type { Machine } from "../../src/machines/common/machine.js";
import { FlowingModel } from "../../src/machines/hardware/fm.js";
import { layoutOf, type Tree } from "../../src/machines/hardware/trees.js";
import { fmOooMachine } from "../../src/machines/ooo-machine.js";
import { formatObserved } from "../../src/program/condition.js";
import type { FinalState, Program } from "../../src/program/program.js";
import { Deadline } from "../../src/text/deadline.js";
import { formatTable } from "../../src/text/thread-table.js";
import { unreduced } from "./unreduced.js";

/** Each thread is its instructions with `;` between them. */
export function litmus(
  threads: readonly string[],
  observed: string,
  title: string = "WMM test\n{}",
): Program {
  const columns = threads.map((thread, index) => [`P${index}`, ...thread.split(";")]);
  const locations = `locations [${observed.split(" ").join("; ")};]`;
  return parseLitmus([title, ...formatTable(columns), locations].join("\n"), "test.litmus");
}

/** Every thread has the address of `a` in `x1`, that of `b` in `x2`, 1 in `x5` and 2 in `x6`. */
export function riscv(threads: readonly string[], observed: string): Program {
  const registers = threads.map((_, t) => `${t}:x1=a; ${t}:x2=b; ${t}:x5=1; ${t}:x6=2;`);
  return litmus(threads, observed, `RISCV test\n{ ${registers.join(" ")} }`);
}

export function flowingIn(tree: Tree): FlowingModel {
  return Object.assign(new FlowingModel(), { layouts: (program) => [layoutOf(tree, 0, program)] });
}

export function fmOn(tree: Tree): Machine {
  return fmOooMachine({ memory: flowingIn(tree) });
}

/** `plain` applies the rules to the letter, with no reduction. */
type RunOptions = Partial<ExploreOptions> & { readonly plain?: boolean };

export function run(
  program: Program,
  machine: string | Machine,
  { plain, ...options }: RunOptions = {},
): Exploration {
  const found = typeof machine === "string" ? findMachine(machine)! : machine;
  return explore(program, plain ? unreduced(found) : found, {
    unroll: 2,
    deadline: new Deadline(),
    ...options,
  });
}

/** The observed values one after another, such as `10`. */
export function spell(program: Program, state: FinalState): string {
  return state.map((value, at) => formatObserved(program.observed[at]!, value, program.locations)).join("");
}

export function states(program: Program, machine: string | Machine, options?: RunOptions): string[] {
  return run(program, machine, options)
    .outcomes.map(({ state }) => spell(program, state))
    .sort();
}

export const SB = litmus(["St a 1; r1 = Ld b", "St b 1; r2 = Ld a"], "0:r1 1:r2");
export const FENCED_WRITER = "St a 1; Commit; St b 1";
export const MP_COMMIT = litmus([FENCED_WRITER, "r1 = Ld b; r2 = Ld a"], "1:r1 1:r2");
export const MP_FENCED = litmus([FENCED_WRITER, "r1 = Ld b; Reconcile; r2 = Ld a"], "1:r1 1:r2");
export const WRC = litmus(
  ["St a 1", "r1 = Ld a; St b r1", "r2 = Ld b; Reconcile; r3 = Ld a"],
  "1:r1 2:r2 2:r3",
);
