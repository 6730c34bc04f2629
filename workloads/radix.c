// Radix sort of 98,304 keys of 20 bits, in two passes of 10 bits. The keys and their copy take 1.5 MB.
// Each pass scatters every thread's keys over the whole of the other array.
#include "workload.h"

#ifndef KEYS
#define KEYS 98304
#endif
#ifndef BITS
#define BITS 10
#endif
#define RADIX (1 << BITS)
#define SHARE (KEYS / THREADS)

long keys[KEYS], spare[KEYS];
int counts[THREADS * RADIX];
// Where each thread puts its next key with each digit.
int ranks[THREADS * RADIX];
// Checksums of the keys.
long before, after;

static void sort_by_digit(long id, long *from, long *to, int shift) {
  long *first = from + id * SHARE, *end = first + SHARE;
  int *count = counts + id * RADIX, *rank = ranks + id * RADIX;
  for (int digit = 0; digit < RADIX; digit++) count[digit] = 0;
  for (long *key = first; key < end; key++) {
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
  for (long *key = first; key < end; key++) {
    long value = *key;
    int *next = rank + (value >> shift & (RADIX - 1));
    int place = *next;
    to[place] = value;
    *next = place + 1;
  }
  wait_for_all();
}

static void work(long id) {
  long *first = keys + id * SHARE, *end = first + SHARE;
  unsigned random = id;
  long made = 0, found = 0;
  for (long *key = first; key < end; key++) {
    random = next_random(random);
    long value = random >> (32 - 2 * BITS);
    *key = value;
    made += value * (value & 1023);
  }

  sort_by_digit(id, keys, spare, 0);
  sort_by_digit(id, spare, keys, BITS);

  long previous = id > 0 ? first[-1] : 0;
  for (long *key = first; key < end; key++) {
    long value = *key;
    assert(previous <= value);
    previous = value;
    found += value * (value & 1023);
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
