/* Reads the traffic that the benchmark wrote out, so that a baseline spends no time on random numbers. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { MASTERS = 8 };

typedef struct {
  uint16_t gap, beats;
} Access;

/* The file holds `count` accesses of master 0, then as many of master 1, and so on. */
static Access *read_traffic(const char *path, long count) {
  Access *accesses = (Access *)malloc(MASTERS * count * sizeof(Access));
  FILE *file = fopen(path, "rb");
  if (file == NULL || fread(accesses, sizeof(Access), MASTERS * count, file) != (size_t)(MASTERS * count)) exit(1);
  fclose(file);
  return accesses;
}

static void report(uint64_t cycles, uint64_t wait_cycles, clock_t start) {
  printf("{\"cycles\":%llu,\"check\":%llu,\"seconds\":%f}\n", (unsigned long long)cycles,
         (unsigned long long)wait_cycles, (double)(clock() - start) / CLOCKS_PER_SEC);
}
