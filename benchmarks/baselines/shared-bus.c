/* The shared bus with fixed priority as one C loop, with no contract in between. Usage: shared-bus TRAFFIC COUNT */
#include "traffic.h"

int main(int argc, char **argv) {
  if (argc != 3) return 2;
  long count = atol(argv[2]), next[MASTERS] = {0};
  const Access *accesses = read_traffic(argv[1], count);
  uint64_t request[MASTERS], now = 0, wait_cycles = 0;
  clock_t start = clock();
  for (int master = 0; master < MASTERS; master++) request[master] = accesses[master * count].gap;
  for (long left = MASTERS * count; left > 0; left--) {
    uint64_t earliest = UINT64_MAX;
    for (int master = 0; master < MASTERS; master++) earliest = request[master] < earliest ? request[master] : earliest;
    if (earliest > now) now = earliest;
    int winner = 0;
    while (request[winner] > now) winner++;
    const Access *access = &accesses[winner * count + next[winner]++];
    wait_cycles += now - request[winner];
    now += access->beats;
    request[winner] = next[winner] < count ? now + access[1].gap : UINT64_MAX;
  }
  report(now, wait_cycles, start);
  return 0;
}
