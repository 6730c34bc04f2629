// A six-step FFT of 32,768 points, as a matrix of 128 by 256, modulo the prime 786,433.
// The points, their copy and the roots of unity take 1.5 MB. In each of three transposes, every thread reads from all others.
#include "workload.h"

#ifndef LOG_WIDE
#define LOG_WIDE 8
#endif
#define WIDE (1L << LOG_WIDE)
#define NARROW (WIDE / 2)
#define POINTS (NARROW * WIDE)
#define SHARE (POINTS / THREADS)
#define TILE 4
#define PRIME 786433L
#define GENERATOR 10L

// As large as a complex number.
typedef struct {
  long value, unused;
} point;

point points[POINTS], spare[POINTS];
// At row i and column j, the (i j)-th power of the root.
point twiddles[POINTS];
// Each thread's own roots for the transform of a row, and each index of a wide row with its bits reversed.
point roots[THREADS * WIDE];
long reversed[THREADS * WIDE];
long checked;

static long power(long base, long exponent) {
  long result = 1;
  for (; exponent > 0; exponent >>= 1, base = base * base % PRIME)
    if (exponent & 1) result = result * base % PRIME;
  return result;
}

static void fill_with_powers(point *cell, long count, long first, long ratio) {
  for (point *end = cell + count; cell < end; cell++, first = first * ratio % PRIME) cell->value = first;
}

// Each thread fills its own rows of `to`, tile by tile, and starts with the columns that it had itself.
static void transpose(long id, point *from, point *to, long rows, long columns) {
  wait_for_all();
  for (long offset = 0; offset < columns; offset += TILE) {
    long column = ((id * columns / THREADS & -TILE) + offset) & (columns - 1);
    for (long row = id * rows / THREADS, last = row + rows / THREADS; row < last; row++) {
      point *source = from + column * rows + row, *target = to + row * columns + column;
      for (point *end = target + TILE; target < end; target++, source += rows) target->value = source->value;
    }
  }
}

static void transform_row(point *row, long length, point *root, long *reverse) {
  for (long i = 0; i < length; i++) {
    long j = reverse[i] >> (length == NARROW);
    if (j <= i) continue;
    long value = row[i].value;
    row[i].value = row[j].value;
    row[j].value = value;
  }
  for (long half = 1; half < length; half *= 2) {
    for (point *low = row, *end = row + length; low < end; low += half) {
      point *high = low + half, *factor = root + half;
      for (point *last = high; low < last; low++, high++, factor++) {
        long even = low->value, odd = high->value * factor->value % PRIME;
        low->value = (even + odd) % PRIME;
        high->value = (even - odd + PRIME) % PRIME;
      }
    }
  }
}

static void work(long id) {
  long unity = power(GENERATOR, (PRIME - 1) / POINTS), first = id * SHARE;
  point *root = roots + id * WIDE;
  long *reverse = reversed + id * WIDE;
  for (long half = 1; half < WIDE; half *= 2) fill_with_powers(root + half, half, 1, power(unity, POINTS / 2 / half));
  for (long i = 1; i < WIDE; i++) reverse[i] = reverse[i >> 1] >> 1 | (i & 1) << (LOG_WIDE - 1);
  for (long start = first; start < first + SHARE; start += NARROW)
    fill_with_powers(twiddles + start, NARROW, 1, power(unity, start / NARROW));
  fill_with_powers(points + first, SHARE, power(GENERATOR, first), GENERATOR);

  transpose(id, points, spare, WIDE, NARROW);
  for (long start = first; start < first + SHARE; start += NARROW) {
    transform_row(spare + start, NARROW, root, reverse);
    for (point *cell = spare + start, *end = cell + NARROW, *twiddle = twiddles + start; cell < end; cell++, twiddle++)
      cell->value = cell->value * twiddle->value % PRIME;
  }
  transpose(id, spare, points, NARROW, WIDE);
  for (long start = first; start < first + SHARE; start += WIDE) transform_row(points + start, WIDE, root, reverse);
  transpose(id, points, spare, WIDE, NARROW);

  // The input was the powers of g, so output k is a geometric sum: times (g unity^k - 1), it is g^POINTS - 1.
  long expected = power(GENERATOR, POINTS) - 1, ratio = GENERATOR * power(unity, first) % PRIME;
  for (point *cell = spare + first, *end = cell + SHARE; cell < end; cell++, ratio = ratio * unity % PRIME)
    assert(cell->value * (ratio - 1) % PRIME == expected);
  pthread_mutex_lock(&lock);
  checked += SHARE;
  pthread_mutex_unlock(&lock);
}

int main(void) {
  run_threads();
  assert(checked == POINTS);
}
