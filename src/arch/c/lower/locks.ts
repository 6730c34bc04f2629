import {
  binary,
  constant,
  ONE,
  register,
  select,
  ZERO,
  type Expression,
} from "../../../program/expression.js";
import { OLD_VALUE } from "../../../program/instruction.js";
import { ALL_ONES } from "../../../program/operators.js";
import { atomicTags, updateTags } from "../vocabulary.js";
import { addressOf, copy } from "./access.js";
import type { BuiltIn, Call } from "./call.js";
import { negation } from "./code.js";
import { arithmetic } from "./integers.js";
import { lowerArguments } from "./library.js";
import type { Lowering } from "./lowering.js";
import { integer, operand } from "./operand.js";
import { cellOf, requireNoAttributes } from "./pthreads.js";
import { EBUSY } from "./standard-names.js";
import { INT_TYPE } from "./types.js";

// A lock is an int: 0 while it is free, 1 while one thread owns it, and below 0 by the number of its readers.
// A semaphore is its count.

/** Whether an attempt fails, given what it finds, and what it writes otherwise. */
interface Taking {
  readonly fails: (found: Expression) => Expression;
  readonly value: Expression;
}

const OLD = register(OLD_VALUE);
const [ONE_MORE, ONE_LESS] = [arithmetic("add", INT_TYPE, OLD, ONE), arithmetic("sub", INT_TYPE, OLD, ONE)];
const ALONE: Taking = { fails: (found) => found, value: ONE };
const TO_READ: Taking = { fails: (found) => binary("gt", found, ZERO), value: ONE_LESS };
const A_UNIT: Taking = { fails: (found) => binary("le", found, ZERO), value: ONE_LESS };

function lockOf(lowering: Lowering, call: Call): Expression {
  return addressOf(lowering, cellOf(call, lowerArguments(lowering, call, 1), 0));
}

/** Gives whether it failed. */
function attempt({ code }: Lowering, address: Expression, { fails, value }: Taking): Expression {
  const target = code.hidden("held");
  const [tags, failedTags] = [updateTags("acquire"), atomicTags("relaxed")];
  code.add({ kind: "rmw", target, address, value, condition: negation(fails(OLD)), tags, failedTags });
  return fails(register(target));
}

const waiting =
  (taking: Taking): BuiltIn =>
  (lowering, call) => {
    const { code } = lowering;
    const address = lockOf(lowering, call);
    const head = code.loopHead();
    code.jump(head, attempt(lowering, address, taking));
    code.endOfCall = code.position;
    return integer(0);
  };

const trying =
  (taking: Taking, failure: bigint = BigInt(EBUSY)): BuiltIn =>
  (lowering, call) =>
    operand(select(attempt(lowering, lockOf(lowering, call), taking), constant(failure), ZERO));

const unlocking: BuiltIn = (lowering, call) => {
  const address = lockOf(lowering, call);
  lowering.code.add({ kind: "store", address, value: ZERO, tags: atomicTags("release") });
  return integer(0);
};

const releasing =
  (value: Expression): BuiltIn =>
  (lowering, call) => {
    lowering.code.add({ kind: "rmw", address: lockOf(lowering, call), value, tags: updateTags("release") });
    return integer(0);
  };

/** The second argument says whether processes share it, or gives attributes. A third is its first value. */
const initialising =
  (count: number, takesAttributes: boolean = false): BuiltIn =>
  (lowering, call) => {
    const values = lowerArguments(lowering, call, count);
    if (takesAttributes) requireNoAttributes(call, values[1]!);
    copy(lowering, cellOf(call, values, 0), values[2] ?? integer(0), call.at);
    return integer(0);
  };

export const LOCKS: Readonly<Record<string, BuiltIn>> = {
  pthread_mutex_init: initialising(2, true),
  pthread_mutex_lock: waiting(ALONE),
  pthread_mutex_trylock: trying(ALONE),
  pthread_mutex_unlock: unlocking,

  pthread_spin_init: initialising(2),
  pthread_spin_lock: waiting(ALONE),
  pthread_spin_trylock: trying(ALONE),
  pthread_spin_unlock: unlocking,

  pthread_rwlock_init: initialising(2, true),
  pthread_rwlock_wrlock: waiting(ALONE),
  pthread_rwlock_trywrlock: trying(ALONE),
  pthread_rwlock_rdlock: waiting(TO_READ),
  pthread_rwlock_tryrdlock: trying(TO_READ),
  pthread_rwlock_unlock: releasing(select(binary("lt", OLD, ZERO), ONE_MORE, ZERO)),

  sem_init: initialising(3),
  sem_wait: waiting(A_UNIT),
  sem_trywait: trying(A_UNIT, ALL_ONES),
  sem_post: releasing(ONE_MORE),
};
