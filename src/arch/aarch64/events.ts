import { baseNodesOf, type CatModel } from "../../models/cat/cat-model.js";
import { COHERENCE_NAMES } from "../../models/cat/library.js";
import { DEPENDENCY_RELATIONS, isDependency } from "../../models/cat/predefined.js";
import { dependingOn, register, registersIn, renamed, type Expression } from "../../program/expression.js";
import {
  OLD_VALUE,
  PICK_CONDITION,
  pickIn,
  type Instruction,
  type Operation,
} from "../../program/instruction.js";
import { dependentRegistersAt } from "../../program/loops/live.js";
import { rewriteCode } from "../../program/passes/rewrite.js";
import type { Program } from "../../program/program.js";
import { cached } from "../../text/cached.js";
import { isZero } from "../expressions.js";

/** Code in place of one instruction. Its jumps lead to its own instructions. */
type Expansion = readonly (Operation & { readonly isInner?: true })[];

const [READ, MATCHES, RESULT] = ["$atomic", "$matches", "$result"];

/** The events and dependencies that Arm's models expect: an atomic is a read and a write, and a select picks. */
export function withArmsEvents(program: Program, model: CatModel): Program {
  if (isForeign(model)) return program;
  const threads = program.threads.map((thread) => {
    let dependent: readonly ReadonlySet<string>[] | undefined;
    const code = rewriteCode(thread.code, (instruction, pc) => {
      const isDependent = (name: string): boolean =>
        (dependent ??= dependentRegistersAt(thread.code))[pc]!.has(name);
      const expansion =
        instruction.kind === "rmw" ? splitAtomic(instruction, isDependent) : picking(instruction);
      return expansion?.map((operation) => ({ origin: instruction.origin, ...operation })) ?? [instruction];
    });
    return { ...thread, code };
  });
  return { ...program, threads };
}

const foreignness = new WeakMap<CatModel, boolean>();

/** It names the sets of another architecture, and knows no pick. */
function isForeign(model: CatModel): boolean {
  return cached(foreignness, model, () => {
    const isPick = (name: string): boolean => isDependency(name) && DEPENDENCY_RELATIONS[name].way === "pick";
    const borrows = model.borrowed.some((name) => name !== "_" && !COHERENCE_NAMES.includes(name));
    return borrows && !baseNodesOf(model.nodes, model.axioms).some(({ name }) => isPick(name));
  });
}

const assign = (target: string, value: Expression): Operation => ({ kind: "assign", target, value });

function picking(instruction: Instruction): Expansion | undefined {
  if (instruction.kind !== "assign") return undefined;
  if (instruction.target === PICK_CONDITION) return [{ ...instruction, isPick: true }];
  const pick = pickIn(instruction);
  if (!pick) return undefined;
  const { condition, then, otherwise } = pick;
  return [
    { kind: "jump", condition, to: 3, controls: "nothing", isInner: true },
    assign(instruction.target, dependingOn(condition, otherwise)),
    { kind: "jump", to: 4, controls: "nothing", isInner: true },
    assign(instruction.target, dependingOn(condition, then)),
  ];
}

function splitAtomic(
  { address, width, unsigned, target, value, condition, tags = [] }: Extract<Instruction, { kind: "rmw" }>,
  isDependent: (register: string) => boolean,
): Expansion {
  const read: Operation = {
    kind: "load",
    address,
    width,
    unsigned,
    target: READ,
    tags: tags.filter((tag) => tag !== "L"),
  };
  const write = (written: Expression): Operation => ({
    kind: "store",
    address,
    width,
    value: written,
    completes: READ,
    tags: tags.filter((tag) => tag !== "A" && tag !== "NoRet"),
  });
  const giving = (result: string): Operation[] =>
    target === undefined ? [] : [assign(target, register(result))];
  if (condition?.kind !== "binary") return [read, write(renamed(value, OLD_VALUE, READ)), ...giving(READ)];

  // A CAS that succeeds may take its result from memory, or pick the equal value that its register held.
  // The second orders less, unless that register has dependencies of its own.
  const [matches, expected] = [renamed(condition, OLD_VALUE, READ), condition.right];
  const hasChoice = registersIn(expected).some(isDependent);
  const end = hasChoice ? 7 : 6;
  return [
    read,
    assign(RESULT, register(READ)),
    { kind: "assign", target: MATCHES, value: matches, isPick: true },
    { kind: "jump", condition: isZero(matches), to: end, controls: "skipped", isInner: true },
    write(dependingOn(register(MATCHES), value)),
    ...(hasChoice ? [{ kind: "mayFail", to: end, keepsReservation: true, isInner: true } as const] : []),
    assign(RESULT, dependingOn(register(MATCHES), expected)),
    ...giving(RESULT),
  ];
}
