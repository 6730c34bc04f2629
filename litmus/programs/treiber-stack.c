// Treiber's stack. Each of two threads pushes a node and pops one. No node is used twice, so there is no ABA.
// Expect=rc11:forbidden wmm:forbidden
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdint.h>

#define THREADS 2

struct node {
  int value;
  struct node *next;
};

static _Atomic(struct node *) top;
static struct node nodes[THREADS];
static int popped[THREADS];

static void push(struct node *node) {
  struct node *old;
  do {
    old = atomic_load_explicit(&top, memory_order_relaxed);
    node->next = old;
  } while (!atomic_compare_exchange_strong_explicit(&top, &old, node, memory_order_release,
                                                    memory_order_relaxed));
}

static struct node *pop(void) {
  for (;;) {
    struct node *old = atomic_load_explicit(&top, memory_order_acquire);
    if (old == NULL) return NULL;
    struct node *next = old->next;
    if (atomic_compare_exchange_strong_explicit(&top, &old, next, memory_order_relaxed,
                                                memory_order_relaxed))
      return old;
  }
}

static void *worker(void *arg) {
  intptr_t me = (intptr_t)arg;
  nodes[me].value = me + 1;
  push(&nodes[me]);
  struct node *node = pop();
  assert(node != NULL);
  popped[me] = node->value;
  return NULL;
}

int main(void) {
  pthread_t threads[THREADS];
  for (int i = 0; i < THREADS; i++) pthread_create(&threads[i], NULL, worker, (void *)(intptr_t)i);
  int seen = 0;
  for (int i = 0; i < THREADS; i++) {
    pthread_join(threads[i], NULL);
    seen |= 1 << popped[i];
  }
  assert(seen == (2 << THREADS) - 2);
  return 0;
}
