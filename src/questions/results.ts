import type { EventKind } from "../execution/execution.js";
import type { Reading, Snapshot } from "../machines/common/snapshot.js";
import type { Emptiness, ProblemKind } from "../program/ending.js";
import type { Warning } from "../text/errors.js";

// These types are the JSON that the command prints and the library returns. Values and addresses are strings.

export type Verdict = "allowed" | "forbidden" | "unknown";
export type Engine = "smt" | "machine";

/** A final state: each observed register and cell by name, such as `1:r1` or `a`. */
export type State = Readonly<Record<string, string>>;

/** An instruction in the user's own words. */
export interface Site {
  /** The number in the thread's header. */
  readonly thread: number;
  readonly instruction: string;
  readonly label?: string;
  readonly line?: number;
}

export interface EventView extends Site {
  readonly id: number;
  readonly kind: EventKind;
  readonly address?: string;
  readonly read?: string;
  readonly written?: string;
  /** Which copy it is, from 1, of an instruction that a loop executed more than once. */
  readonly round?: number;
}

/** An event's id, the initial store of an address, or a branch by its number from 0 among those executed. */
export type OrderedEvent = number | { readonly initial: string } | { readonly branch: number };

export interface ExecutionView {
  /** The executed events, each thread's in program order. An id is an index into this list. */
  readonly events: readonly EventView[];
  /** Pairs of one thread that C leaves unordered, although the list has one before the other. */
  readonly unsequenced?: readonly (readonly [number, number])[];
  /** Oldest first. Only under a table model. */
  readonly memoryOrder?: readonly number[];
  /** What a cat model's `with … from` stands for, earliest first. An order by address has an entry for each. */
  readonly orders?: readonly { readonly name: string; readonly events: readonly OrderedEvent[] }[];
  /** A `null` store is the initial value. */
  readonly readsFrom: readonly { readonly load: number; readonly store: number | null }[];
  readonly coherence: readonly { readonly address: string; readonly stores: readonly number[] }[];
}

export interface Witness extends ExecutionView {
  readonly state: State;
}

/** A cell of an order-preserving table, such as `St→Commit`, and the condition in it that holds. */
export interface CellView {
  readonly cell: string;
  readonly condition?: string;
}

export interface CycleEdge extends Partial<CellView> {
  /** An event's id, or `null` for an initial store. */
  readonly from: number | null;
  readonly to: number | null;
  readonly relation: string;
}

/** An execution that has the outcome, and the cycle that an axiom forbids in it. */
export interface CycleView extends ExecutionView {
  readonly axiom: string;
  readonly edges: readonly CycleEdge[];
  /** The events whose fence, annotation or memory order the cycle goes through. */
  readonly restsOn?: readonly number[];
  /** What it breaks, if it stays within one address. */
  readonly lapse?: "coherence" | "atomicity";
}

export interface OrderingView extends CellView {
  readonly from: Site & { readonly kind: EventKind };
  readonly to: Site & { readonly kind: EventKind };
}

export interface Reason {
  /**
   * `orderings`: kept pairs of a table rule the outcome out. `axioms`: checks of a cat model do.
   * `value`: the stores cannot supply its values. `exploration`: no run of a machine has it.
   * `unexplained`: the verdict stands, but the search for a reason hit a limit.
   */
  readonly kind: "orderings" | "axioms" | "value" | "exploration" | "unexplained";
  readonly summary: string;
  /** What the reason takes as given, beyond what it lists. */
  readonly given?: string;
  /** A minimal set: these suffice, and none can be left out. Absent if none was found. Likewise `axioms`. */
  readonly orderings?: readonly OrderingView[];
  readonly axioms?: readonly string[];
  /**
   * If `exhaustive`, each execution with the outcome has one of them, in some round of its loops, unless `given`
   * leaves it out. Otherwise they are examples.
   */
  readonly cycles?: readonly CycleView[];
  readonly exhaustive?: boolean;
}

export interface TraceStepView {
  readonly rule: string;
  readonly thread: number;
  /** Absent for a background rule. */
  readonly instruction?: string;
  readonly note: string;
  readonly read?: Reading;
  readonly after: Snapshot;
}

export interface TraceView {
  readonly machine: string;
  readonly threads: readonly {
    readonly thread: number;
    /** What the processor's `pc` points into. */
    readonly code: readonly string[];
    /** Where one written instruction takes several entries of `code`, the indices of all but its first. */
    readonly continuations?: readonly number[];
  }[];
  readonly initial: Snapshot;
  readonly steps: readonly TraceStepView[];
}

/** Something that is wrong with the program, whatever its condition. */
export interface ProblemView {
  readonly kind: ProblemKind;
  /** The two accesses of a race, the loops of a hang, or else one place. `event` is an access's id in the witness. */
  readonly sites: readonly (Site & { readonly event?: number })[];
  /** Its `state` is empty unless every thread ends. Only a machine that has no model gives none. */
  readonly witness?: Witness;
  /** From a machine. */
  readonly trace?: TraceView;
}

/** A loop, by its backward jump. */
export interface LoopView extends Site {
  /**
   * `counted`: it ran to its end. `dropped`: its failed rounds leave no trace. `ends`: no run reaches the bound.
   * The verdict holds for any number of rounds unless some loop is `bounded`.
   */
  readonly status: "counted" | "dropped" | "ends" | "bounded";
  /** What keeps it bounded. */
  readonly why?: string;
}

export interface Result {
  readonly file: string;
  readonly test: string;
  readonly model: string;
  readonly engine: Engine;
  /** What the verdict is about: the proposition of `exists` or `~exists`, or the negation of a `forall`. */
  readonly outcome: string;
  /** The test's own condition, as a quantifier and a proposition. Without one, it asks whether `assertions` can fail. */
  readonly quantifier?: "exists" | "~exists" | "forall" | "assertions" | "none";
  readonly condition?: string;
  readonly filter?: string;
  /** The outcome is forbidden only because of the filter. */
  readonly filterHidesOutcome?: boolean;
  /** Why there is no final state at all. */
  readonly emptiedBy?: Emptiness;
  readonly verdict: Verdict;
  /** Whether the whole condition is true, as herd's Ok or No. `null` if the verdict is unknown. */
  readonly holds: boolean | null;
  /** The loop bound cut off some execution, so longer runs may have more outcomes. */
  readonly bounded: boolean;
  readonly loops?: readonly LoopView[];
  /** From `check`, it is there unless a limit stopped the search. From `outcomes`, only if it is not empty. */
  readonly problems?: readonly ProblemView[];
  /** Why there may be more problems. */
  readonly problemsLimit?: string;
  /** What the test's `Expect` line says of this model. */
  readonly expected?: "allowed" | "forbidden";
  /** Why the verdict is unknown. */
  readonly limit?: string;
  /** The `flag`s of a cat model that some allowed execution raises. */
  readonly flags?: readonly string[];
  /** The test is in C, and the verdict is about the code that the paper's mapping compiles it to. */
  readonly compiled?: boolean;
  /** The model never looks at some fence or annotation of the test. */
  readonly warnings?: readonly Warning[];
}

export interface CheckResult extends Result {
  readonly witness?: Witness;
  readonly trace?: TraceView;
  /** The limit that stopped the search for a trace that was asked for. */
  readonly whyNoTrace?: string;
  /** A stricter reading of the model, under which this allowed outcome is forbidden. */
  readonly forbiddenUnder?: string;
  readonly reason?: Reason;
  /** The verdict was confirmed without the solver, by listing the candidate executions. */
  readonly confirmed?: boolean;
}

export interface OutcomesResult extends Result {
  /** All of them, unless the verdict is unknown. */
  readonly states: readonly State[];
  /** The indexes of the states that have the outcome. */
  readonly matching: readonly number[];
}
