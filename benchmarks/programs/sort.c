/* Sorts random numbers with qsort, which calls through a pointer for every comparison. Usage: sort [COUNT [ROUNDS]] */
#include <stdio.h>
#include <stdlib.h>

static int ascending(const void *a, const void *b) {
  unsigned x = *(const unsigned *)a, y = *(const unsigned *)b;
  return x < y ? -1 : x > y;
}

static int descending(const void *a, const void *b) { return ascending(b, a); }

int main(int argc, char **argv) {
  unsigned count = argc > 1 ? strtoul(argv[1], NULL, 10) : 4000;
  unsigned rounds = argc > 2 ? strtoul(argv[2], NULL, 10) : 2;
  unsigned *numbers = malloc(count * sizeof *numbers), state = 7, medians = 0;
  if (numbers == NULL || count == 0) return 1;
  for (unsigned round = 0; round < rounds; round++) {
    for (unsigned at = 0; at < count; at++) numbers[at] = state = state * 1664525 + 1013904223;
    qsort(numbers, count, sizeof *numbers, round % 2 ? descending : ascending);
    medians ^= numbers[count / 2];
  }
  printf("medians %08x\n", medians);
  return 0;
}
