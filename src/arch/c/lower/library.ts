import { ONE, type Expression } from "../../../program/expression.js";
import type { Expr } from "../parse/syntax.js";
import { errorAt } from "../preprocess/tokens.js";
import { copy, discard, pointee } from "./access.js";
import { checkArgumentCount, type BuiltIn, type Call } from "./call.js";
import { negation } from "./code.js";
import { lowerExpression, lowerValue } from "./expression.js";
import { MEMORY_FUNCTIONS } from "./heap.js";
import { LOCKS } from "./locks.js";
import type { Lowering } from "./lowering.js";
import { constantIn, integer, type Meaning, type Operand } from "./operand.js";
import { checkTested, converted } from "./operators.js";
import { PTHREADS } from "./pthreads.js";
import { Unsequenced } from "./sequencing.js";
import { LONG_TYPE } from "./types.js";

/** Lowers exactly `count` arguments. */
export function lowerArguments(lowering: Lowering, call: Call, count: number): Operand[] {
  checkArgumentCount(call, count);
  const operands = new Unsequenced(lowering, call.at);
  return call.given.map((expr) => operands.add(() => lowerValue(lowering, expr)));
}

export function nothing({ at }: Call): Meaning {
  return { kind: "void", name: at.text, at };
}

/** Stops the thread unless the call's argument holds. */
function requiring(cause: "assertion" | "retry"): BuiltIn {
  return (lowering, call) => {
    const [value] = lowerArguments(lowering, call, 1);
    checkTested(lowering, value!, call.given[0]!.first);
    if (cause === "assertion") noteAssertion(lowering);
    if (!constantIn(value!))
      lowering.code.add({ kind: "stop", cause, condition: negation(value!.expression) });
    return nothing(call);
  };
}

function noteAssertion({ code, unit }: Lowering): void {
  unit.asserts ||= code.isReachable;
}

function failIf(lowering: Lowering, condition: Expression): void {
  noteAssertion(lowering);
  lowering.code.add({ kind: "stop", cause: "assertion", condition });
}

const failing: BuiltIn = (lowering, call) => {
  failIf(lowering, ONE);
  return nothing(call);
};

/** A status other than 0 counts as a failed assertion. */
const exiting: BuiltIn = (lowering, call) => {
  const [status] = lowerArguments(lowering, call, 1);
  if (!lowering.isMain && !constantIn(status!))
    throw errorAt(call.at, "outside main, exit is only supported with a constant that reports failure");
  if (constantIn(status!) !== 0n) failIf(lowering, status!.expression);
  lowering.code.jump(lowering.end);
  return nothing(call);
};

/** Evaluates the arguments, and does no more. Without a `result`, the call has none that could be used. */
function ignoring(result?: number): BuiltIn {
  const isInert = ({ kind, at }: Expr): boolean =>
    kind === "string" || (kind === "name" && /^(stdout|stderr|__func__)$/.test(at.text));
  return (lowering, call) => {
    const operands = new Unsequenced(lowering, call.at);
    for (const expr of call.given.filter((one) => !isInert(one))) {
      operands.add(() => {
        discard(lowering, lowerExpression(lowering, expr));
        return nothing(call);
      });
    }
    return result === undefined ? nothing(call) : integer(result);
  };
}

const initialising: BuiltIn = (lowering, call) => {
  const [pointer, value] = lowerArguments(lowering, call, 2);
  copy(lowering, pointee(pointer!, call.given[0]!.first), value!, call.at);
  return nothing(call);
};

const expecting: BuiltIn = (lowering, call) =>
  converted(lowering, lowerArguments(lowering, call, 2)[0]!, LONG_TYPE, call.at);

let library: ReadonlyMap<string, BuiltIn> | undefined;

/** The functions that need no definition, other than the atomic ones. */
export function libraryFunctions(): ReadonlyMap<string, BuiltIn> {
  const each = (names: string, builtIn: BuiltIn): [string, BuiltIn][] =>
    names.split(" ").map((name) => [name, builtIn]);
  return (library ??= new Map([
    ...each("assert __VERIFIER_assert", requiring("assertion")),
    // Like a failed round of a loop, a run that breaks an assumption is neither an outcome nor a problem.
    ...each("__VERIFIER_assume", requiring("retry")),
    ...each("abort __assert_fail __builtin_trap __builtin_unreachable __VERIFIER_error", failing),
    ...each("exit _Exit", exiting),
    ...each("atomic_init", initialising),
    ...each("__builtin_expect", expecting),
    ...each("printf fprintf puts fputs putchar perror fflush", ignoring()),
    ...each("sched_yield pthread_yield thrd_yield sleep usleep _mm_pause __builtin_ia32_pause", ignoring(0)),
    ...each("atomic_signal_fence __atomic_signal_fence __builtin_prefetch", ignoring()),
    ...each("__VERIFIER_loop_bound __VERIFIER_loop_begin __VERIFIER_spin_start", ignoring()),
    ...each("pthread_detach pthread_mutex_destroy pthread_barrier_destroy", ignoring(0)),
    ...each("pthread_spin_destroy pthread_rwlock_destroy sem_destroy", ignoring(0)),
    ...Object.entries({ ...PTHREADS, ...LOCKS, ...MEMORY_FUNCTIONS }),
  ]));
}
