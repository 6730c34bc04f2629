// Radix sort of 262,144 keys of 20 bits, in two passes of 10 bits. The keys and their copy take 2 MB.
// Each pass scatters every thread's keys over the whole of the other array.
#include "workload.h"

#ifndef KEYS
#define KEYS 262144
#endif
#ifndef BITS
#define BITS 10
#endif
#define RADIX (1 << BITS)
#define SHARE (KEYS / THREADS)

unsigned keys[KEYS], spare[KEYS];
int counts[THREADS * RADIX];
// Where each thread puts its next key with each digit.
int ranks[THREADS * RADIX];
// The sums of the squares of the keys.
unsigned before, after;

static void sort_by_digit(long id, unsigned *from, unsigned *to, int shift) {
  unsigned *first = from + id * SHARE, *end = first + SHARE;
  int *count = counts + id * RADIX, *rank = ranks + id * RADIX;
  for (int digit = 0; digit < RADIX; digit++) count[digit] = 0;
  for (unsigned *key = first; key < end; key++) {
    int *counter = count + (*key >> shift & (RADIX - 1));
    *counter += 1;
  }
  wait_for_all();

  int total = 0;
  for (int digit = 0; digit < RADIX; digit++) {
    for (long other = 0; other < THREADS; other++) {
      if (other == id) rank[digit] = total;
      total += counts[other * RADIX + digit];
    }
  }
  for (unsigned *key = first; key < end; key++) {
    unsigned value = *key;
    int *next = rank + (value >> shift & (RADIX - 1));
    int place = *next;
    to[place] = value;
    *next = place + 1;
  }
  wait_for_all();
}

static void work(long id) {
  unsigned *first = keys + id * SHARE, *end = first + SHARE;
  unsigned random = id, made = 0, found = 0;
  for (unsigned *key = first; key < end; key++) {
    random = next_random(random);
    unsigned value = random >> (32 - 2 * BITS);
    *key = value;
    made += value * value;
  }

  sort_by_digit(id, keys, spare, 0);
  sort_by_digit(id, spare, keys, BITS);

  unsigned previous = id > 0 ? first[-1] : 0;
  for (unsigned *key = first; key < end; key++) {
    unsigned value = *key;
    assert(previous <= value);
    previous = value;
    found += value * value;
  }
  pthread_mutex_lock(&lock);
  before += made;
  after += found;
  pthread_mutex_unlock(&lock);
}

int main(void) {
  run_threads();
  assert(before == after);
}
