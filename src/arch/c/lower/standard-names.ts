import type { Width } from "../../../program/value.js";
import { MEMORY_ORDERS } from "../vocabulary.js";
import { integer } from "./operand.js";
import { Scope } from "./scopes.js";
import { BOOL_TYPE, HANDLE_TYPE, INT_TYPE, integerType, VOID_POINTER, type CType } from "./types.js";

export const EBUSY = 16;

/** The signed types that `<stdatomic.h>` has short names for. A `u` in front names the unsigned one. */
const KEYWORD_WIDTHS = { char: 1, short: 2, int: 4, long: 8, llong: 8 } as const;
const OTHER_WIDTHS = { intptr_t: 8, intmax_t: 8 } as const;

/** What the standard headers declare, other than functions and macros. A program may hide any of it. */
export function standardScope(): Scope {
  const scope = new Scope();
  const define = (name: string, type: CType): void => scope.set(name, { kind: "type", type });
  const defineAtomic = (name: string, type: CType): void =>
    define(`atomic_${name}`, { ...type, isAtomic: true });
  const defineBoth = (name: string, width: Width, signed: boolean): void => {
    define(name, integerType({ width, signed }));
    defineAtomic(name, integerType({ width, signed }));
  };
  for (const signed of [true, false]) {
    const prefix = signed ? "" : "u";
    for (const [name, width] of Object.entries(KEYWORD_WIDTHS))
      defineAtomic(prefix + name, integerType({ width, signed }));
    for (const [name, width] of Object.entries(OTHER_WIDTHS)) defineBoth(prefix + name, width, signed);
    for (const width of [1, 2, 4, 8] as const) {
      defineBoth(`${prefix}int${8 * width}_t`, width, signed);
      defineBoth(`${prefix}int_least${8 * width}_t`, width, signed);
      defineBoth(`${prefix}int_fast${8 * width}_t`, width === 1 ? 1 : 8, signed);
    }
  }
  defineBoth("size_t", 8, false);
  defineBoth("ssize_t", 8, true);
  defineBoth("ptrdiff_t", 8, true);
  defineAtomic("schar", integerType({ width: 1, signed: true }));
  define("bool", BOOL_TYPE);
  defineAtomic("bool", BOOL_TYPE);
  defineAtomic("flag", BOOL_TYPE);
  define("memory_order", INT_TYPE);
  define("pthread_t", HANDLE_TYPE);
  for (const lock of ["pthread_mutex_t", "pthread_spinlock_t", "pthread_rwlock_t", "sem_t"])
    define(lock, INT_TYPE);
  const members = ["size", "arrivals"].map((name, index) => ({ name, type: INT_TYPE, offset: 4 * index }));
  const body = { members, size: 8, alignment: 4 };
  define("pthread_barrier_t", { kind: "struct", struct: { name: "pthread_barrier_t", body } });

  const numbers = [
    ...MEMORY_ORDERS.map((order, index) => [`memory_order_${order}`, index] as const),
    ...Object.entries({ false: 0, true: 1, EBUSY, PTHREAD_BARRIER_SERIAL_THREAD: -1 }),
    ...Object.entries({ PTHREAD_PROCESS_PRIVATE: 0, PTHREAD_PROCESS_SHARED: 1 }),
  ];
  for (const [name, value] of numbers) scope.set(name, { kind: "constant", value: integer(value) });
  for (const name of ["NULL", "nullptr"])
    scope.set(name, { kind: "constant", value: integer(0, VOID_POINTER) });
  return scope;
}
