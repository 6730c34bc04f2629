import isEqual from "fast-deep-equal";
import { extended, register, registersIn, substituted, type Expression } from "../expression.js";
import { isAccess, pickIn, targetOf, type AccessInstruction, type Instruction } from "../instruction.js";
import type { Rights } from "./rights.js";
import { reachable, successorsOf, type Loop } from "./shape.js";

const MOST_INSTRUCTIONS_AFTER_IT = 24;

/**
 * The load just before a loop, where a round reads its address again, as a compare-exchange does that updates its
 * expected value. A first round can go if this load, reading what the round has read, would leave the same registers.
 */
export interface FirstLoad {
  readonly pc: number;
  readonly load: AccessInstruction;
  /** The reads of the round that it can stand in for. */
  readonly reads: readonly number[];
  /** The live registers that are set from it up to the head, in terms of `found` and of the `inputs`' copies. */
  readonly results: ReadonlyMap<string, Expression>;
  /** The registers from before it that go into those. */
  readonly inputs: ReadonlySet<string>;
}

/** What is known of the code around a loop. */
export interface Surroundings {
  readonly code: readonly Instruction[];
  readonly predecessors: readonly (readonly number[])[];
  /** At the loop's head. */
  readonly live: ReadonlySet<string>;
  /** The registers that may depend on an event: anywhere in the thread, and at the head. */
  readonly dependent: ReadonlySet<string>;
  readonly dependentAtHead: ReadonlySet<string>;
  readonly rights: Rights;
}

export function firstLoadOf(
  loop: Loop,
  around: Surroundings,
  found: string,
  copyOf: (input: string) => string,
): FirstLoad | undefined {
  const { code, live, rights } = around;
  const pc = loadBefore(loop, around);
  const load = pc === undefined ? undefined : code[pc];
  if (load?.kind !== "load" || load.reserves || load.target === undefined) return undefined;

  const values = new Map<string, Expression>([
    [load.target, extended(register(found), load.width ?? 8, !load.unsigned)],
  ]);
  const inputs = new Set<string>();
  const valueOf = (name: string): Expression =>
    values.get(name) ?? (inputs.add(name), register(copyOf(name)));
  for (const at of code.slice(pc! + 1, loop.head))
    if (at.kind === "assign") values.set(at.target, substituted(at.value, valueOf));
  const results = new Map([...values].filter(([name]) => live.has(name)));
  const following = [...results]
    .filter(([, value]) => registersIn(value).includes(found))
    .map(([name]) => name);
  if (following.length === 0) return undefined;

  const reads = [...loop.body].filter((at) => {
    const read = code[at]!;
    if (read.kind !== "rmw" && (read.kind !== "load" || read.reserves)) return false;
    const isElsewhere =
      [read, load].every(({ address }) => address.kind === "constant") &&
      !isEqual(read.address, load.address);
    if (isElsewhere || read.width !== load.width) return false;
    return rights.standsFor(read, load);
  });
  const first = { pc: pc!, load, reads, results, inputs };
  if (reads.length === 0 || (rights.seesDependencies && !keepsDependencies(first, loop, around)))
    return undefined;
  return first;
}

/** The last event before the head, if every way into the loop comes straight from it. */
function loadBefore(
  { head, body, hasSideEntry }: Loop,
  { code, predecessors }: Surroundings,
): number | undefined {
  if (hasSideEntry) return undefined;
  for (let pc = head - 1; pc >= Math.max(0, head - MOST_INSTRUCTIONS_AFTER_IT); pc--) {
    const at = code[pc]!;
    const waysIn = predecessors[pc + 1]!.filter((from) => pc + 1 !== head || !body.has(from));
    if (waysIn.length !== 1 || waysIn[0] !== pc) return undefined;
    if (isAccess(at)) return pc;
    if (at.kind !== "assign" && (at.kind !== "jump" || at.condition)) return undefined;
  }
  return undefined;
}

/** Whether all that would depend on the load did depend on the read that it replaces, and the load on nothing. */
function keepsDependencies(
  { load, reads, results }: FirstLoad,
  { head, body }: Loop,
  around: Surroundings,
): boolean {
  const { code, live, dependent } = around;
  const [result, ...others] = [...results.keys()].filter((name) => dependent.has(name));
  const inputsOf = (value: Expression): string[] => registersIn(value).filter((name) => dependent.has(name));
  if (others.length > 0 || inputsOf(load.address).length > 0) return false;
  if (new Set(registersIn(results.get(result!)!)).size > 1) return false;
  const onwards = (pc: number): number[] =>
    successorsOf(code, pc).filter((next) => body.has(next) && next !== head);
  const later = reachable(reads.flatMap(onwards), onwards);
  if (reads.some((pc) => later.has(pc))) return false;
  const comesFromRead = (name: string, seen: readonly string[]): boolean => {
    const setters = [...body].filter((pc) => targetOf(code[pc]!) === name);
    return (
      setters.length > 0 &&
      setters.every((pc) => {
        const at = code[pc]!;
        if (at.kind !== "assign") return reads.includes(pc);
        if (pickIn(at)) return false;
        const fresh = registersIn(at.value).filter((input) => !live.has(input) && !seen.includes(input));
        return fresh.some((input) => comesFromRead(input, [...seen, input]));
      })
    );
  };
  return comesFromRead(result!, []);
}
