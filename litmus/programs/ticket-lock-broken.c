// ticket-lock.c with a bug: the lock is handed on by a relaxed store.
// Expect=rc11:allowed wmm:allowed
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

#define THREADS 3

struct lock {
  atomic_uint next, serving;
};

static struct lock lock;
static int counter;

static void acquire(struct lock *l) {
  unsigned ticket = atomic_fetch_add_explicit(&l->next, 1, memory_order_relaxed);
  while (atomic_load_explicit(&l->serving, memory_order_acquire) != ticket)
    ;
}

static void release(struct lock *l) {
  unsigned ticket = atomic_load_explicit(&l->serving, memory_order_relaxed);
  atomic_store_explicit(&l->serving, ticket + 1, memory_order_relaxed);
}

static void *worker(void *arg) {
  acquire(&lock);
  counter++;
  release(&lock);
  return NULL;
}

int main(void) {
  pthread_t threads[THREADS];
  for (int i = 0; i < THREADS; i++) pthread_create(&threads[i], NULL, worker, NULL);
  for (int i = 0; i < THREADS; i++) pthread_join(threads[i], NULL);
  assert(counter == THREADS);
  return 0;
}
