// seqlock.c with a bug: a reader has no fence before it checks the sequence again.
// Expect=rc11:allowed wmm:allowed
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

#define READERS 2

static atomic_uint sequence;
static atomic_int left, right;

static void write_pair(int value) {
  unsigned start = atomic_load_explicit(&sequence, memory_order_relaxed);
  atomic_store_explicit(&sequence, start + 1, memory_order_relaxed);
  atomic_thread_fence(memory_order_release);
  atomic_store_explicit(&left, value, memory_order_relaxed);
  atomic_store_explicit(&right, value, memory_order_relaxed);
  atomic_store_explicit(&sequence, start + 2, memory_order_release);
}

static void read_pair(int *first, int *second) {
  for (;;) {
    unsigned start = atomic_load_explicit(&sequence, memory_order_acquire);
    *first = atomic_load_explicit(&left, memory_order_relaxed);
    *second = atomic_load_explicit(&right, memory_order_relaxed);
    unsigned end = atomic_load_explicit(&sequence, memory_order_relaxed);
    if (start == end && start % 2 == 0) return;
  }
}

static void *writer(void *arg) {
  for (int i = 1; i <= 2; i++) write_pair(i);
  return NULL;
}

static void *reader(void *arg) {
  int first, second;
  read_pair(&first, &second);
  assert(first == second);
  return NULL;
}

int main(void) {
  pthread_t threads[1 + READERS];
  pthread_create(&threads[0], NULL, writer, NULL);
  for (int i = 1; i <= READERS; i++) pthread_create(&threads[i], NULL, reader, NULL);
  for (int i = 0; i <= READERS; i++) pthread_join(threads[i], NULL);
  return 0;
}
