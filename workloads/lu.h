// Blocked LU factorisation without pivoting, of a matrix of 336 rows and 256 columns that takes 1.3 MB.
// Arithmetic is modulo 2^32. The diagonal is odd and the rest even, so every pivot has an inverse.
// Only the first STEPS columns of blocks are eliminated: each step sweeps the whole matrix.
// The file that includes this defines the layout: BLOCK(row, column) and the STRIDE between the rows of a block.
#include "workload.h"

#ifndef M
#define M 336
#define N 256
#endif
#ifndef STEPS
#define STEPS 2
#endif
#define B 8
#define BLOCK_ROWS (M / B)
#define BLOCK_COLUMNS (N / B)

// As large as a complex number, so that the matrix is large and the run short.
typedef struct {
  unsigned value, unused[3];
} element;

element matrix[M * N];
// The sum of all elements at first. For each eliminated index, the sum of its column of L and of its row of U.
unsigned sum_before, column_sums[STEPS * B], row_sums[STEPS * B], sum_of_rest;

// The blocks are dealt out over a grid of 2 by 4 threads.
#define OWNER(row, column) (((row) & 1) * 4 + ((column) & 3))

static unsigned inverse(unsigned odd) {
  unsigned guess = odd;
  for (int round = 0; round < 4; round++) guess *= 2 - odd * guess;
  return guess;
}

// Unrolled, as a compiler would.
#define SUBTRACT(j) to[j].value -= factor * from[j].value
static void subtract_row(element *to, element *from, unsigned factor) {
  SUBTRACT(0), SUBTRACT(1), SUBTRACT(2), SUBTRACT(3), SUBTRACT(4), SUBTRACT(5), SUBTRACT(6), SUBTRACT(7);
}

// Eliminates a block in the column of the diagonal one, which may be that block itself.
static void divide(element *block, element *diagonal) {
  for (long k = 0; k < B; k++) {
    element *pivots = diagonal + k * STRIDE;
    unsigned scale = inverse(pivots[k].value);
    for (long i = block == diagonal ? k + 1 : 0; i < B; i++) {
      element *row = block + i * STRIDE;
      unsigned factor = row[k].value * scale;
      row[k].value = factor;
      for (long j = k + 1; j < B; j++) row[j].value -= factor * pivots[j].value;
    }
  }
}

// For a block in the row of the diagonal one.
static void substitute(element *block, element *diagonal) {
  for (long k = 0; k < B; k++)
    for (long i = k + 1; i < B; i++)
      subtract_row(block + i * STRIDE, block + k * STRIDE, diagonal[i * STRIDE + k].value);
}

static void update(element *block, element *left, element *above) {
  for (element *end = block + B * STRIDE; block < end; block += STRIDE, left += STRIDE) {
    element *from = above;
    for (element *factor = left, *last = left + B; factor < last; factor++, from += STRIDE)
      subtract_row(block, from, factor->value);
  }
}

#define FOR_OWN_BLOCKS(row, column)                     \
  for (long row = id / 4; row < BLOCK_ROWS; row += 2) \
    for (long column = id & 3; column < BLOCK_COLUMNS; column += 4)

static void fill(long id) {
  unsigned random = id, sum = 0;
  FOR_OWN_BLOCKS(row, column) {
    element *block = BLOCK(row, column);
    for (long i = 0; i < B; i++) {
      element *cell = block + i * STRIDE;
      for (element *end = cell + B; cell < end; cell++) {
        random = next_random(random);
        unsigned even = random << 1;
        cell->value = even;
        sum += even;
      }
      if (row == column) block[i * STRIDE + i].value++, sum++;
    }
  }
  pthread_mutex_lock(&lock);
  sum_before += sum;
  pthread_mutex_unlock(&lock);
}

static void add_up(long id) {
  unsigned rest = 0;
  FOR_OWN_BLOCKS(row, column) {
    element *block = BLOCK(row, column);
    if (row >= STEPS && column >= STEPS) {
      for (element *end = block + B * STRIDE; block < end; block += STRIDE)
        for (element *cell = block, *last = block + B; cell < last; cell++) rest += cell->value;
      continue;
    }
    for (long k = 0; k < B; k++) {
      unsigned of_l = 0, of_u = 0;
      for (long other = 0; other < B; other++) {
        if (row > column || (row == column && other > k)) of_l += block[other * STRIDE + k].value;
        else if (row < column) of_u += block[k * STRIDE + other].value;
        if (row == column && other >= k) of_u += block[k * STRIDE + other].value;
      }
      if (row >= column) __atomic_fetch_add(&column_sums[column * B + k], of_l, __ATOMIC_RELAXED);
      if (row <= column) __atomic_fetch_add(&row_sums[row * B + k], of_u, __ATOMIC_RELAXED);
    }
  }
  pthread_mutex_lock(&lock);
  sum_of_rest += rest;
  pthread_mutex_unlock(&lock);
}

static void work(long id) {
  fill(id);
  for (long k = 0; k < STEPS; k++) {
    element *diagonal = BLOCK(k, k);
    if (OWNER(k, k) == id) divide(diagonal, diagonal);
    wait_for_all();
    for (long other = k + 1; other < BLOCK_ROWS; other++) {
      if (OWNER(other, k) == id) divide(BLOCK(other, k), diagonal);
      if (other < BLOCK_COLUMNS && OWNER(k, other) == id) substitute(BLOCK(k, other), diagonal);
    }
    wait_for_all();
    FOR_OWN_BLOCKS(row, column) {
      if (row > k && column > k) update(BLOCK(row, column), BLOCK(row, k), BLOCK(k, column));
    }
  }
  add_up(id);
}

// The matrix was L U plus the rest, so its elements add up to those of that. L has ones on its diagonal.
int main(void) {
  run_threads();
  unsigned sum = sum_of_rest;
  for (int k = 0; k < STEPS * B; k++) sum += (column_sums[k] + 1) * row_sums[k];
  assert(sum == sum_before);
}
