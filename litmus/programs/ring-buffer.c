// A ring buffer for one producer and one consumer. Four items pass through two slots, in order.
// Expect=rc11:forbidden wmm:forbidden
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

#define SLOTS 2
#define ITEMS 4

struct ring {
  atomic_uint head, tail;
  int slots[SLOTS];
};

static struct ring ring;

static void put(struct ring *r, int item) {
  unsigned tail = atomic_load_explicit(&r->tail, memory_order_relaxed);
  while (tail - atomic_load_explicit(&r->head, memory_order_acquire) == SLOTS)
    ;
  r->slots[tail % SLOTS] = item;
  atomic_store_explicit(&r->tail, tail + 1, memory_order_release);
}

static void get(struct ring *r, int *item) {
  unsigned head = atomic_load_explicit(&r->head, memory_order_relaxed);
  while (atomic_load_explicit(&r->tail, memory_order_acquire) == head)
    ;
  *item = r->slots[head % SLOTS];
  atomic_store_explicit(&r->head, head + 1, memory_order_release);
}

static void *producer(void *arg) {
  for (int i = 1; i <= ITEMS; i++) put(&ring, i);
  return NULL;
}

static void *consumer(void *arg) {
  for (int i = 1; i <= ITEMS; i++) {
    int item;
    get(&ring, &item);
    assert(item == i);
  }
  return NULL;
}

int main(void) {
  pthread_t first, second;
  pthread_create(&first, NULL, producer, NULL);
  pthread_create(&second, NULL, consumer, NULL);
  pthread_join(first, NULL);
  pthread_join(second, NULL);
  return 0;
}
