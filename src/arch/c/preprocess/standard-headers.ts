// No header is read. What they declare is built in, and can be used with or without its `#include`.

/** Including one of these is harmless: a name from it that is not built in is refused where it is used. */
export const STANDARD_HEADERS: readonly string[] = [
  "assert.h", "ctype.h", "errno.h", "inttypes.h", "limits.h", "malloc.h", "math.h", "pthread.h", "sched.h",
  "semaphore.h", "signal.h", "stdalign.h", "stdarg.h", "stdatomic.h", "stdbool.h", "stddef.h", "stdint.h",
  "stdio.h", "stdlib.h", "stdnoreturn.h", "string.h", "strings.h", "sys/time.h", "sys/types.h", "threads.h", "time.h",
  "unistd.h", "emmintrin.h", "immintrin.h", "xmmintrin.h", "x86intrin.h", "genmc.h", "dat3m.h",
]; // prettier-ignore

const VALUES: Readonly<Record<string, string>> = {
  __STDC__: "1",
  __STDC_VERSION__: "201112L",
  __GNUC__: "12",
  __WMM__: "1",
  __ATOMIC_RELAXED: "0",
  __ATOMIC_CONSUME: "1",
  __ATOMIC_ACQUIRE: "2",
  __ATOMIC_RELEASE: "3",
  __ATOMIC_ACQ_REL: "4",
  __ATOMIC_SEQ_CST: "5",
  ATOMIC_FLAG_INIT: "{ 0 }",
  PTHREAD_MUTEX_INITIALIZER: "{ 0 }",
  PTHREAD_RWLOCK_INITIALIZER: "{ 0 }",
  EXIT_SUCCESS: "0",
  EXIT_FAILURE: "1",
  CHAR_BIT: "8",
  PRId32: '"d"',
  PRIu32: '"u"',
  PRId64: '"ld"',
  PRIu64: '"lu"',
};

/** By the start of the names of a type's limits. A `U` in front names the unsigned type. */
const BITS: Readonly<Record<string, number>> = {
  CHAR: 8, SCHAR: 8, SHRT: 16, INT: 32, LONG: 64, LLONG: 64,
  INT8: 8, INT16: 16, INT32: 32, INT64: 64, INTPTR: 64, INTMAX: 64,
}; // prettier-ignore

/** What follows the name in the definition of a standard macro. */
export function standardMacro(name: string): string | undefined {
  if (Object.hasOwn(VALUES, name)) return ` ${VALUES[name]}`;
  if (name === "ATOMIC_VAR_INIT" || name === "kill_dependency") return "(value) (value)";
  if (name === "await_while") return "(condition) while (condition)";
  const [, unsigned, type = "", what] =
    /^(U?)([A-Z\d]+)_(MIN|MAX|C)$/.exec(name === "SIZE_MAX" ? "ULONG_MAX" : name) ?? [];
  const bits = BITS[type];
  if (!bits) return undefined;
  const suffix = (unsigned && bits >= 32 ? "U" : "") + (bits === 64 ? "L" : "");
  if (what === "C") return `(value) value${suffix && ` ## ${suffix}`}`;
  const largest = `${2n ** BigInt(unsigned ? bits : bits - 1) - 1n}${suffix}`;
  if (what === "MAX") return ` ${largest}`;
  return unsigned ? undefined : ` (-${largest} - 1)`;
}
