// A six-step FFT of 65,536 points, as a square of 256 by 256, modulo the prime 786,433.
// The points, their copy and the roots of unity take 1.5 MB. In each of three transposes, every thread reads from all others.
#include "workload.h"

#ifndef LOG_SIDE
#define LOG_SIDE 8
#endif
#define SIDE (1L << LOG_SIDE)
#define POINTS (SIDE * SIDE)
#define ROWS (SIDE / THREADS)
#define TILE (ROWS < 8 ? ROWS : 8)
#define PRIME 786433L
#define GENERATOR 10L

long points[POINTS], spare[POINTS];
// At row i and column j, the (i j)-th power of the root.
long twiddles[POINTS];
// Each thread's own roots for the transform of a row, and each index with its bits reversed.
long roots[THREADS * SIDE], reversed[THREADS * SIDE];
long checked;

static long power(long base, long exponent) {
  long result = 1;
  for (; exponent > 0; exponent >>= 1, base = base * base % PRIME)
    if (exponent & 1) result = result * base % PRIME;
  return result;
}

static void fill_with_powers(long *cell, long count, long first, long ratio) {
  for (long *end = cell + count; cell < end; cell++, first = first * ratio % PRIME) *cell = first;
}

// Each thread fills its own rows, tile by tile, and starts with the columns that it had itself.
static void transpose(long id, long *from, long *to) {
  wait_for_all();
  for (long offset = 0; offset < SIDE; offset += TILE) {
    long column = (id * ROWS + offset) & (SIDE - 1);
    for (long row = id * ROWS; row < (id + 1) * ROWS; row++) {
      long *source = from + column * SIDE + row, *target = to + row * SIDE + column;
      for (long *end = target + TILE; target < end; target++, source += SIDE) *target = *source;
    }
  }
}

static void transform_row(long *row, long *root, long *reverse) {
  for (long i = 0; i < SIDE; i++) {
    long j = reverse[i];
    if (j <= i) continue;
    long value = row[i];
    row[i] = row[j];
    row[j] = value;
  }
  for (long half = 1; half < SIDE; half *= 2) {
    for (long *low = row, *end = row + SIDE; low < end; low += half) {
      long *high = low + half, *factor = root + half;
      for (long *last = high; low < last; low++, high++, factor++) {
        long even = *low, odd = *high * *factor % PRIME;
        *low = (even + odd) % PRIME;
        *high = (even - odd + PRIME) % PRIME;
      }
    }
  }
}

static void work(long id) {
  long unity = power(GENERATOR, (PRIME - 1) / POINTS), first = id * ROWS * SIDE, count = ROWS * SIDE;
  long *root = roots + id * SIDE, *reverse = reversed + id * SIDE;
  for (long half = 1; half < SIDE; half *= 2) fill_with_powers(root + half, half, 1, power(unity, POINTS / 2 / half));
  for (long i = 1; i < SIDE; i++) reverse[i] = reverse[i >> 1] >> 1 | (i & 1) << (LOG_SIDE - 1);
  for (long row = id * ROWS; row < (id + 1) * ROWS; row++) fill_with_powers(twiddles + row * SIDE, SIDE, 1, power(unity, row));
  fill_with_powers(points + first, count, power(GENERATOR, first), GENERATOR);

  transpose(id, points, spare);
  for (long start = first; start < first + count; start += SIDE) {
    transform_row(spare + start, root, reverse);
    for (long *cell = spare + start, *end = cell + SIDE, *twiddle = twiddles + start; cell < end; cell++, twiddle++)
      *cell = *cell * *twiddle % PRIME;
  }
  transpose(id, spare, points);
  for (long start = first; start < first + count; start += SIDE) transform_row(points + start, root, reverse);
  transpose(id, points, spare);

  // The input was the powers of g, so output k is a geometric sum: times (g unity^k - 1), it is g^POINTS - 1.
  long expected = power(GENERATOR, POINTS) - 1, ratio = GENERATOR * power(unity, first) % PRIME;
  for (long *cell = spare + first, *end = cell + count; cell < end; cell++, ratio = ratio * unity % PRIME)
    assert(*cell * (ratio - 1) % PRIME == expected);
  pthread_mutex_lock(&lock);
  checked += count;
  pthread_mutex_unlock(&lock);
}

int main(void) {
  run_threads();
  assert(checked == POINTS);
}
