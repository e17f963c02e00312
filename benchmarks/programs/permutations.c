/* Visits every order of some letters, and counts those that leave none in place. Usage: permutations [LETTERS] */
#include <stdio.h>
#include <stdlib.h>

static char word[] = "abcdefghijklmnopqrstuvwxyz";
static int letters;
static unsigned long long orders, derangements;

static void swap(int a, int b) {
  char kept = word[a];
  word[a] = word[b];
  word[b] = kept;
}

static void permute(int from) {
  if (from == letters) {
    int at = 0;
    while (at < letters && word[at] != 'a' + at) at++;
    orders++;
    derangements += at == letters;
    return;
  }
  for (int other = from; other < letters; other++) {
    swap(from, other);
    permute(from + 1);
    swap(from, other);
  }
}

int main(int argc, char **argv) {
  letters = argc > 1 ? atoi(argv[1]) : 8;
  if (letters < 1 || letters > 26) return 1;
  permute(0);
  printf("%llu orders of %d letters, %llu of them derangements\n", orders, letters, derangements);
  return 0;
}
