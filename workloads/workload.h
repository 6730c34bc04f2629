// What the workloads share: eight threads, a barrier and a lock.
#pragma once
#include <assert.h>
#include <pthread.h>

#define THREADS 8

static pthread_barrier_t barrier;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

static void wait_for_all(void) { pthread_barrier_wait(&barrier); }

// The work of the thread with this number, from 0.
static void work(long id);

static void *start(void *id) {
  work((long)id);
  return NULL;
}

// main is thread 0.
static void run_threads(void) {
  pthread_t threads[THREADS];
  pthread_barrier_init(&barrier, NULL, THREADS);
  for (long id = 1; id < THREADS; id++) pthread_create(&threads[id], NULL, start, (void *)id);
  work(0);
  for (long id = 1; id < THREADS; id++) pthread_join(threads[id], NULL);
}

static unsigned next_random(unsigned previous) { return previous * 1664525u + 1013904223u; }
