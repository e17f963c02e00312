/* Counts the primes up to a limit by trial division. Usage: primes [LIMIT] */
#include <stdio.h>
#include <stdlib.h>

static int is_prime(unsigned n) {
  if (n % 2 == 0) return n == 2;
  for (unsigned divisor = 3; divisor * divisor <= n; divisor += 2)
    if (n % divisor == 0) return 0;
  return 1;
}

int main(int argc, char **argv) {
  unsigned limit = argc > 1 ? strtoul(argv[1], NULL, 10) : 20000;
  unsigned count = 0, largest = 0;
  for (unsigned n = 2; n <= limit; n++) {
    if (!is_prime(n)) continue;
    count++;
    largest = n;
  }
  printf("%u primes up to %u, the largest %u\n", count, limit, largest);
  return 0;
}
