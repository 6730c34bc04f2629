import { binary, register, select, type Expression } from "../expression.js";
import { dependentRegisters } from "../flow.js";
import { isAccess, type Instruction, type Operation, type StopCause } from "../instruction.js";
import { rewriteCode } from "../passes/rewrite.js";
import type { Program } from "../program.js";
import { dependentRegistersAt, liveRegisters } from "./live.js";
import type { Rights } from "./rights.js";
import { jumpsBack, loopsIn, predecessorsIn, reachable, successorsOf, type Jump } from "./shape.js";
import { ALWAYS, NEVER, TraceKeeper, VALUE_READ, type Trace } from "./trace.js";

/** A backward jump, and what its rounds do. */
export interface Retry {
  readonly thread: number;
  readonly jump: Jump;
  /** Whether a round that comes to it can be dropped. */
  readonly isIdle: "always" | "sometimes" | "never";
  /** It could be, but for the model. */
  readonly isUnshown: boolean;
  /** The thread may still write after taking the jump. */
  readonly leadsToWrite: boolean;
  readonly traces: readonly Trace[];
  /** The accesses that dropping a round may take out. */
  readonly accesses: readonly number[];
}

/**
 * What becomes of the rounds that come to a jump.
 * - `drop-idle`: one that has left no trace stops the thread, and any other goes back.
 * - `probe`: any other is cut off, to find out whether there is one.
 * - `drop-all`: it is known that there is none.
 * - `keep-only-one` and `keep-one-idle`: as `drop-all` and `drop-idle`, but for one round. A dropped round can race too.
 */
export type Treatment = "drop-idle" | "probe" | "drop-all" | "keep-only-one" | "keep-one-idle";

/** The loops of a program, ready to have their failed rounds dropped. */
export class Rounds {
  readonly retries: Retry[] = [];
  private readonly keepers: readonly (readonly TraceKeeper[])[];
  private readonly byJump = new Map<Instruction, { retry: Retry; keeper: TraceKeeper }>();

  constructor(
    readonly program: Program,
    rights: Rights,
  ) {
    this.keepers = program.threads.map(({ code }, thread) => {
      const loops = loopsIn(code);
      if (loops.length === 0) return [];
      const [live, predecessors, dependent] = [
        liveRegisters(program, thread),
        predecessorsIn(code),
        dependentRegisters(code),
      ];
      const dependentAt = rights.seesDependencies ? dependentRegistersAt(code) : [];
      return loops.flatMap((loop) => {
        const dependentAtHead = dependentAt[loop.head] ?? dependent;
        const keeper = new TraceKeeper(
          loop,
          { code, predecessors, live: live[loop.head]!, dependent, dependentAtHead, rights },
          thread,
        );
        const onwards = reachable([loop.head], (pc) => successorsOf(code, pc));
        const leadsToWrite = code.some((at, pc) => isAccess(at) && at.kind !== "load" && onwards.has(pc));
        const droppable = keeper.droppable.length > 0 && rights.dropsReads() ? keeper.droppable : [];
        for (const pc of loop.jumps) {
          const isIdle = !droppable.includes(pc)
            ? "never"
            : keeper.isIdle === ALWAYS
              ? "always"
              : "sometimes";
          const isUnshown = isIdle === "never" && keeper.droppable.includes(pc);
          const { traces, accesses } = keeper;
          const retry = {
            thread,
            jump: code[pc] as Jump,
            isIdle,
            isUnshown,
            leadsToWrite,
            traces,
            accesses,
          } as const;
          this.retries.push(retry);
          this.byJump.set(retry.jump, { retry, keeper });
        }
        return droppable.length > 0 ? [keeper] : [];
      });
    });
  }

  /** A thread stops after a round that can be dropped: any way to go on is also a way to start without that round. */
  treated(treatmentOf: (retry: Retry) => Treatment): Program {
    const threads = this.program.threads.map((thread, index) => {
      const keepers = this.keepers[index]!;
      const code = rewriteCode(thread.code, (instruction, pc) => {
        const { origin } = instruction;
        const gathered = (where: "before" | "after"): Operation[] =>
          keepers.flatMap((keeper) => keeper[where].get(pc) ?? []);
        const found = jumpsBack(instruction, pc) ? this.byJump.get(instruction) : undefined;
        const replacement =
          found && found.retry.isIdle !== "never"
            ? atJump(found.retry.jump, pc, found.keeper, treatmentOf(found.retry))
            : [
                ...(found && keepers.includes(found.keeper) ? found.keeper.onGoingBack : []),
                ...followedBy(instruction, gathered("after")),
              ];
        const first = [
          ...keepers.flatMap(({ head, atHead }) => (head === pc ? atHead : [])),
          ...gathered("before"),
        ];
        return [...first, ...replacement].map((operation) => ({ origin, ...operation }));
      });
      return { ...thread, code };
    });
    return { ...this.program, threads };
  }
}

function followedBy(instruction: Instruction, operations: readonly Operation[]): Operation[] {
  if (operations.length === 0 || (instruction.kind !== "load" && instruction.kind !== "rmw"))
    return [instruction, ...operations];
  const { target } = instruction;
  const result: Operation[] =
    target === undefined ? [] : [{ kind: "assign", target, value: register(VALUE_READ) }];
  return [{ ...instruction, target: VALUE_READ }, ...operations, ...result];
}

function atJump(jump: Jump, pc: number, keeper: TraceKeeper, treatment: Treatment): Operation[] {
  const { condition, tags, ...back } = jump;
  const { isIdle, repeats } = keeper;
  const stop = (cause: StopCause, when: Expression): Operation => ({ kind: "stop", cause, condition: when });
  const kept = keeper.name("kept");
  const idle = [stop("wait", repeats), ...(isIdle === repeats ? [] : [stop("retry", isIdle)])];
  const keepingOne = (counts: Expression): Operation[] => [
    stop("retry", select(register(kept), counts, NEVER)),
    { kind: "assign", target: kept, value: select(register(kept), ALWAYS, counts) },
  ];
  const stops: Record<Treatment, Operation[]> = {
    "drop-idle": idle,
    probe: [...idle, stop("bound", ALWAYS)],
    "drop-all": [stop("wait", repeats), stop("retry", ALWAYS)],
    "keep-only-one": keepingOne(ALWAYS),
    "keep-one-idle": keepingOne(isIdle),
  };
  const leave: Operation[] = condition
    ? [{ kind: "jump", condition: binary("eq", condition, NEVER), to: pc + 1, tags }]
    : [];
  return [...leave, ...stops[treatment], ...keeper.onGoingBack, condition ? back : jump];
}
