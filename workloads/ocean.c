// Jacobi sweeps of a five-point stencil over a grid of 322 by 322, in strips of rows. The grid and its copy take 1.6 MB.
// After each sweep the threads add up the change under a lock, as a solver does to see if it has converged.
#include "workload.h"

#ifndef INNER
#define INNER 320
#endif
#ifndef SWEEPS
#define SWEEPS 3
#endif
#define SIDE (INNER + 2)
#define ROWS (INNER / THREADS)

long grid[SIDE * SIDE], spare[SIDE * SIDE];
long changes[SWEEPS];

// The mean of a point's four neighbours is one more than the point, so each sweep adds 1 everywhere.
static long height(long i, long j, long sweeps) { return i * i + j * j + sweeps; }

static void set_row(long *to, long i, long sweeps) {
  long *row = to + i * SIDE, square = i * i + sweeps;
  for (long j = 0; j < SIDE; j++) row[j] = square + j * j;
}

static void sweep(long id, long *from, long *to, long number) {
  long change = 0;
  if (id == 0) set_row(to, 0, number + 1);
  if (id == THREADS - 1) set_row(to, SIDE - 1, number + 1);
  for (long i = 1 + id * ROWS; i <= (id + 1) * ROWS; i++) {
    long *cell = from + i * SIDE + 1, *target = to + i * SIDE + 1;
    target[-1] = height(i, 0, number + 1);
    for (long *end = cell + INNER; cell < end; cell++, target++) {
      long mean = (cell[-SIDE] + cell[-1] + cell[1] + cell[SIDE]) >> 2;
      change += mean - *cell;
      *target = mean;
    }
    *target = height(i, SIDE - 1, number + 1);
  }
  pthread_mutex_lock(&lock);
  changes[number] += change;
  pthread_mutex_unlock(&lock);
  wait_for_all();
  assert(changes[number] == INNER * INNER);
}

static void work(long id) {
  for (long i = id * ROWS + (id > 0); i <= (id + 1) * ROWS + (id == THREADS - 1); i++) set_row(grid, i, 0);
  wait_for_all();

  long *from = grid, *to = spare;
  for (long number = 0; number < SWEEPS; number++) {
    sweep(id, from, to, number);
    long *filled = to;
    to = from;
    from = filled;
  }

  for (long i = 1 + id * ROWS; i <= (id + 1) * ROWS; i++) {
    long *row = from + i * SIDE, square = i * i + SWEEPS;
    for (long j = 0; j < SIDE; j++) assert(row[j] == square + j * j);
  }
}

int main(void) { run_threads(); }
