import { registersIn, type Expression } from "../program/expression.js";
import { joinPoints } from "../program/flow.js";
import { isAccess, type Instruction } from "../program/instruction.js";
import type { Program } from "../program/program.js";
import type { Replay } from "./replay.js";

/** The earlier events whose results reach an event through registers. One that does so through a pick is `~id`. */
export interface Dependencies {
  readonly address: readonly number[];
  readonly data: readonly number[];
  /** Through the condition of an earlier branch. */
  readonly control: readonly number[];
}

/** The ids of the sources that pass through a pick, or of those that do not. */
export function sourcesBy(way: "pick" | "direct", sources: readonly number[]): number[] {
  return way === "pick"
    ? sources.filter((key) => key < 0).map((key) => ~key)
    : sources.filter((key) => key >= 0);
}

/** A jump that a thread executed. */
export interface Jump {
  readonly thread: number;
  readonly instruction: Instruction;
  /** How many events of the execution come before it. */
  readonly position: number;
  /** What the earlier branches depend on. */
  readonly control: readonly number[];
}

/** The syntactic dependencies of each event of a run, and of each jump. */
export function dependenciesOf(program: Program, run: Replay): { events: Dependencies[]; jumps: Jump[] } {
  const found: Dependencies[] = [];
  const jumps: Jump[] = [];
  program.threads.forEach((owner, thread) => {
    const { code } = owner;
    const joins = program.controlEndsAtJoin ? joinPoints(owner) : [];
    const carried = new Map<string, readonly number[]>();
    const sources = (...expressions: (Expression | undefined)[]): number[] => [
      ...new Set(
        expressions
          .flatMap((used) => (used ? registersIn(used) : []))
          .flatMap((name) => carried.get(name) ?? []),
      ),
    ];
    let branches: { readonly join?: number; readonly sources: readonly number[] }[] = [];
    let control: readonly number[] = [];
    const path = run.paths[thread]!;
    path.forEach((pc, position) => {
      const instruction = code[pc]!;
      if (branches.some(({ join }) => join === pc)) {
        branches = branches.filter(({ join }) => join !== pc);
        control = [...new Set(branches.flatMap((branch) => branch.sources))];
      }
      let result: readonly number[] = [];
      if (instruction.kind === "assign") {
        result = sources(instruction.value);
        if (instruction.isPick) result = result.map((key) => (key < 0 ? key : ~key));
      } else if (instruction.kind === "jump") {
        jumps.push({ thread, instruction, position: found.length, control });
        if (instruction.controls === "nothing") return;
        const join = instruction.controls ? instruction.to : joins[pc];
        const branch = { join, sources: sources(instruction.condition) };
        branches.push(branch);
        control = [...new Set([...control, ...branch.sources])];
      } else if (instruction.kind === "fence") found.push({ address: [], data: [], control });
      else if (isAccess(instruction)) {
        const condition = instruction.kind === "rmw" ? instruction.condition : undefined;
        const data = instruction.kind === "load" ? [] : sources(instruction.value, condition);
        result = [found.length];
        found.push({ address: sources(instruction.address), data, control });
      } else if (path[position + 1] === pc + 1) return; // A `mayFail` that goes on writes no register.
      if ("target" in instruction && instruction.target !== undefined)
        carried.set(instruction.target, result);
    });
  });
  return { events: found, jumps };
}
