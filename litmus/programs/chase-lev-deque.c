// Chase and Lev's work-stealing deque, of a fixed size. No task is run twice, and none is made up.
// Expect=rc11:forbidden wmm:forbidden
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

enum { SIZE = 4, NOTHING = 0 };

typedef struct {
  atomic_long top, bottom;
  atomic_int tasks[SIZE];
} deque_t;

static deque_t deque;
static int taken, stolen[2];

static void push(deque_t *q, int task) {
  long bottom = atomic_load_explicit(&q->bottom, memory_order_relaxed);
  atomic_store_explicit(&q->tasks[bottom % SIZE], task, memory_order_relaxed);
  atomic_store_explicit(&q->bottom, bottom + 1, memory_order_release);
}

static int claim(deque_t *q, long top) {
  return atomic_compare_exchange_strong_explicit(&q->top, &top, top + 1, memory_order_seq_cst,
                                                 memory_order_relaxed);
}

static int take(deque_t *q) {
  long bottom = atomic_load_explicit(&q->bottom, memory_order_relaxed) - 1;
  atomic_store_explicit(&q->bottom, bottom, memory_order_relaxed);
  atomic_thread_fence(memory_order_seq_cst);
  long top = atomic_load_explicit(&q->top, memory_order_relaxed);
  int task = NOTHING;
  if (top <= bottom) {
    task = atomic_load_explicit(&q->tasks[bottom % SIZE], memory_order_relaxed);
    if (top < bottom) return task;
    // A thief may want this last task too.
    if (!claim(q, top)) task = NOTHING;
  }
  atomic_store_explicit(&q->bottom, bottom + 1, memory_order_relaxed);
  return task;
}

static int steal(deque_t *q) {
  long top = atomic_load_explicit(&q->top, memory_order_acquire);
  atomic_thread_fence(memory_order_seq_cst);
  long bottom = atomic_load_explicit(&q->bottom, memory_order_acquire);
  if (top >= bottom) return NOTHING;
  int task = atomic_load_explicit(&q->tasks[top % SIZE], memory_order_relaxed);
  assert(task != NOTHING);
  return claim(q, top) ? task : NOTHING;
}

static void *owner(void *arg) {
  push(&deque, 1);
  push(&deque, 2);
  taken = take(&deque);
  return NULL;
}

static void *thief(void *arg) {
  for (int i = 0; i < 2; i++) stolen[i] = steal(&deque);
  return NULL;
}

int main(void) {
  pthread_t first, second;
  pthread_create(&first, NULL, owner, NULL);
  pthread_create(&second, NULL, thief, NULL);
  pthread_join(first, NULL);
  pthread_join(second, NULL);
  // Each task is a bit of its own.
  assert((taken & (stolen[0] | stolen[1])) == 0 && (stolen[0] & stolen[1]) == 0);
  return 0;
}
