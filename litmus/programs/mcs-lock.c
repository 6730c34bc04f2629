// Mellor-Crummey and Scott's queue lock, in which each thread spins on a node of its own.
// Expect=rc11:forbidden wmm:forbidden
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#define THREADS 3

typedef struct node {
  _Atomic(struct node *) next;
  atomic_bool waits;
} node_t;

static _Atomic(node_t *) tail;
static node_t nodes[THREADS];
static int counter;

static void acquire(node_t *me) {
  atomic_store_explicit(&me->next, NULL, memory_order_relaxed);
  atomic_store_explicit(&me->waits, true, memory_order_relaxed);
  node_t *ahead = atomic_exchange_explicit(&tail, me, memory_order_acq_rel);
  if (ahead == NULL) return;
  atomic_store_explicit(&ahead->next, me, memory_order_release);
  while (atomic_load_explicit(&me->waits, memory_order_acquire))
    ;
}

static void release(node_t *me) {
  node_t *behind = atomic_load_explicit(&me->next, memory_order_acquire);
  if (behind == NULL) {
    node_t *expected = me;
    if (atomic_compare_exchange_strong_explicit(&tail, &expected, NULL, memory_order_release,
                                                memory_order_relaxed))
      return;
    while ((behind = atomic_load_explicit(&me->next, memory_order_acquire)) == NULL)
      ;
  }
  atomic_store_explicit(&behind->waits, false, memory_order_release);
}

static void *worker(void *arg) {
  node_t *me = &nodes[(intptr_t)arg];
  acquire(me);
  counter++;
  release(me);
  return NULL;
}

int main(void) {
  pthread_t threads[THREADS];
  for (int i = 0; i < THREADS; i++) pthread_create(&threads[i], NULL, worker, (void *)(intptr_t)i);
  for (int i = 0; i < THREADS; i++) pthread_join(threads[i], NULL);
  assert(counter == THREADS);
  return 0;
}
