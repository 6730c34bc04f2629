// The declarations that every random program has, around the code that random-c.ts writes.

/** The globals that a program prints, each as `name=value` on a line. */
export const PRINTED = [
  "notes",
  "g0",
  "g1",
  "g2",
  "row[0]",
  "row[2]",
  "grid[1][2]",
  "s0.x",
  "s0.in[1].b[0]",
  "s1.p",
  "a0",
  "a1",
];

interface Parts {
  /** By the name of a global or a member. */
  readonly types: Readonly<Record<string, string>>;
  readonly helpers: string;
  readonly work: string;
  below(limit: number): number;
  literal(): string;
  /** A constant one, for an `outer_t`. */
  initialiser(): string;
}

/** With `#define IN_THREAD` in front, the work is done by a thread and not by `main`. */
export function framed(parts: Parts): string {
  const { a, b, x, p, g0, g1, g2, row, grid, own, a0, a1 } = parts.types;
  const { literal } = parts;
  return `
${["assert", "limits", "pthread", "stdatomic", "stdbool", "stddef", "stdint", "stdio", "stdlib", "string"].map((name) => `#include <${name}.h>`).join("\n")}
#define N 3
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define GLUE(a, b) a##b
#define QUOTE(text) #text
#define FIRST(a, ...) (a)
#define SECOND(a, ...) FIRST(__VA_ARGS__, 0)
#define NOTE(value) do { notes = notes * 31 + (value); } while (0)
#define PRINT(cell) printf((cell) < 0 ? #cell "=%ld\\n" : #cell "=%lu\\n", (long)(cell))
#if defined(N) && N * ${parts.below(3)} > 4
#define ORDER memory_order_release
typedef short word_t;
#elif ${parts.below(2)} - 1u > 0
#define ORDER memory_order_relaxed
typedef uint32_t word_t;
#else
#define ORDER memory_order_seq_cst
typedef long word_t;
#endif
enum colour { RED = ${-parts.below(2)}, GREEN = 1 << 3, BLUE };
struct inner { ${a} a; ${b} b[2]; };
typedef struct { ${x} x; struct inner in[2]; struct { ${p} p; }; } outer_t;
_Static_assert(sizeof(outer_t) > 2 * sizeof(struct inner), "has more members");
unsigned long notes;
${g0} g0 = ${literal()};
volatile ${g1} g1;
static ${g2} g2 = -${literal()};
${row} row[N] = { ${literal()}, ${literal()} };
${grid} grid[2][N] = { { ${literal()} }, ${literal()}, ${literal()} };
static const short table[] = { 1, 2, ${literal()} };
outer_t s0 = ${parts.initialiser()}, s1 = ${parts.initialiser()};
_Thread_local ${own} own = ${literal()};
_Atomic(${a0}) a0 = ATOMIC_VAR_INIT(${literal()});
${a1} _Atomic a1;
atomic_flag flag = ATOMIC_FLAG_INIT;
static int clamp(long value, unsigned char most) {
  if (value < 0) return 0;
  return value > most ? most : value;
}
${parts.helpers}
static void *work(void *arg) {
${parts.work}
NOTE(own);
return arg;
}
int main(void) {
#ifdef IN_THREAD
  pthread_t thread;
  pthread_create(&thread, NULL, work, NULL);
  pthread_join(thread, NULL);
#else
  work(NULL);
#endif
  ${PRINTED.map((cell) => `PRINT(${cell});`).join(" ")}
}
`;
}
