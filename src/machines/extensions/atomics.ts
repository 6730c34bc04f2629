// The paper has no atomics. Ours act on memory in one step, and imply no fence.
import type { Cell, Store } from "../common/cells.js";
import { when } from "../common/choices.js";
import { FAILS } from "../common/may-fail.js";
import type { Rule, Rules } from "../i2e/rule.js";
import {
  contains,
  finishStore,
  readMemory,
  withoutAddress,
  writeMemory,
  type I2eState,
  type Processor,
} from "../i2e/state.js";
import { insertStaleValue } from "../rules/wmm.js";

/** How a machine lets an atomic past its buffers. */
interface AtomicAccess {
  isReady(p: Processor, a: Cell): boolean;
  write(p: Processor, state: I2eState, store: Store): void;
}

type AtomicRules = Pick<Rules, "rmw" | "stCond">;

function atomicRules(machine: string, access: AtomicAccess): AtomicRules {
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

const write: AtomicAccess["write"] = (_p, state, store) => writeMemory(state, store);
const isNotBuffered: AtomicAccess["isReady"] = (p, a) => !contains(p.sb, a);

export const SC_ATOMICS: AtomicRules = atomicRules("SC", { isReady: () => true, write });
export const TSO_ATOMICS: AtomicRules = atomicRules("TSO", { isReady: (p) => p.sb.length === 0, write });
export const PSO_ATOMICS: AtomicRules = atomicRules("PSO", { isReady: isNotBuffered, write });
export const WMM_ATOMICS: AtomicRules = atomicRules("WMM", {
  isReady: isNotBuffered,
  write(p, state, store) {
    insertStaleValue(p, state, store.cell);
    p.ib = withoutAddress(p.ib, store.cell);
    writeMemory(state, store);
  },
});

const SUCCEED_OR_FAIL = [0, FAILS];

/** Lets the rule for non-memory instructions also choose whether an atomic fails, at a `mayFail`. */
export function withFailures(nm: Rule): Rule {
  return {
    name: nm.name,
    predicate: (p, state) => (p.s.kind === "mayFail" ? SUCCEED_OR_FAIL : nm.predicate(p, state)),
    action(p, state, choice) {
      if (p.s.kind === "mayFail") p.s = p.s.after(choice);
      else nm.action(p, state, choice);
    },
  };
}
