import type { Cell, Store } from "../common/cells.js";
import { when, type Rule, type Rules } from "../i2e/rule.js";
import { finishStore, readMemory, type Processor, type I2eState } from "../i2e/state.js";
import { FAILS } from "../common/thread-graph.js";

const SUCCEED_OR_FAIL = [0, FAILS];

/** Non-memory execution. It also decides whether a store-conditional fails, which it always may. */
export function nonMemoryRule(name: string): Rule {
  return {
    name,
    predicate: (p) => (p.s.kind === "mayFail" ? SUCCEED_OR_FAIL : when(p.s.kind === "local")),
    action(p, _state, choice) {
      p.s = p.s.after(choice);
    },
  };
}

/** A fence that has nothing to wait for or to clear. */
export function idleFenceRule(name: string, fence: "Commit" | "Reconcile"): Rule {
  return {
    name,
    predicate: (p) => when(p.s.kind === fence),
    action(p) {
      p.s = p.s.after();
    },
  };
}

/** How a machine lets an atomic past its buffers. */
interface AtomicAccess {
  isReady(p: Processor, a: Cell): boolean;
  write(p: Processor, state: I2eState, store: Store): void;
}

/** An extension: the paper has no atomics. They act on memory in one step, and imply no fence. */
export function atomicRules(machine: string, access: AtomicAccess): Pick<Rules, "rmw" | "stCond"> {
  return {
    rmw: {
      name: `${machine}-Rmw`,
      predicate: (p, state) =>
        when(
          p.s.kind === "rmw" && access.isReady(p, p.s.cell!) && !p.s.loads(readMemory(state, p.s.cell!).word),
        ),
      action(p, state) {
        const { written, next } = p.s.afterReading(readMemory(state, p.s.cell!).word);
        access.write(p, state, finishStore(p, state, written, next));
      },
    },
    stCond: {
      name: `${machine}-StCond`,
      predicate: (p) =>
        when(p.s.kind === "storeConditional" && p.reservation !== undefined && access.isReady(p, p.s.cell!)),
      action(p, state) {
        access.write(p, state, finishStore(p, state));
      },
    },
  };
}
